#pragma once

#include <string>
#include <vector>

#include "cancel.h"

namespace axle {

// The stamp of what is not there, or cannot be looked at.
constexpr double kMissing = 0;

// A number for each folder and name in `listing`, which differs once that entry has been written to.
//
// `listing` holds, for each folder, its path and the names in it, each ended by NUL, and then one more NUL.
// Links are not followed. A stamp is negative if the entry changed after `fresh_ms` (since 1970): the file
// system's clock is coarse, so it could change again and keep its times.
std::vector<double> stamp_entries(const std::string& listing, double fresh_ms, const CancelFlag& cancel);

}  // namespace axle
