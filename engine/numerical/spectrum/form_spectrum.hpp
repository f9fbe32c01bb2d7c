// The tails of a form such as Jonckheere's on tied data, from a few frequencies.
#pragma once

#include <memory>

#include "engine/numerical/shortfall.hpp"
#include "engine/numerical/spectrum/accuracy.hpp"

namespace exactrank::engine::spectrum {

/// Whether the kernel has a single form in one block, which tells three to eight groups apart.
bool has_form_spectrum(const Kernel& kernel);
Cost form_spectrum_cost(const Job& job);
/// The context must outlive them.
std::unique_ptr<SignedTails> form_spectrum_tails(const Kernel& kernel, const Accuracy& accuracy,
                                                 const Context& context);

}  // namespace exactrank::engine::spectrum
