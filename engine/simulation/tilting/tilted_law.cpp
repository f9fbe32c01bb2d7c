#include "engine/simulation/tilting/tilted_law.hpp"

namespace exactrank::engine {

TiltedLaw::TiltedLaw(const Places& places, const Counts& leading)
    : places_(&places), order_(leading) {
  std::vector<bool> leads(places.layout().groups());
  for (const int group : leading) leads[group] = true;
  for (const int group : all_groups(places)) {
    if (!leads[group]) order_.push_back(group);
  }
}

}  // namespace exactrank::engine
