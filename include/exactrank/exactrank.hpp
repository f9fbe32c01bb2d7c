// The whole public interface. Every function may be called from several threads at once.
#pragma once

#include "exactrank/cache.hpp"
#include "exactrank/cluster.hpp"
#include "exactrank/design.hpp"
#include "exactrank/distribution.hpp"
#include "exactrank/errors.hpp"
#include "exactrank/estimate.hpp"
#include "exactrank/options.hpp"
#include "exactrank/power.hpp"
#include "exactrank/scan.hpp"
#include "exactrank/statistic.hpp"
#include "exactrank/study.hpp"
#include "exactrank/table.hpp"
#include "exactrank/test.hpp"
#include "exactrank/value.hpp"
#include "exactrank/version.hpp"
