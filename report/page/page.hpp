// Self-contained web pages for looking up critical values.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "exactrank/statistic.hpp"

namespace exactrank::report {

struct Page {
  StatisticInfo info;
  std::size_t rows;
  std::string html;
};

/// `csv` is what `table --format csv` writes.
Page table_page(const StatisticInfo& info, std::string csv, bool link_to_index);

std::string index_page(const std::vector<Page>& pages);

}  // namespace exactrank::report
