#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "base/units.h"

namespace ionpilot {

/// The terms of the PSI-MS vocabulary that we read, each with the number of its accession.
enum class Term : std::uint32_t {
    none = 0,

    ms_level = 1000511,
    ms1_spectrum = 1000579,
    msn_spectrum = 1000580,
    electromagnetic_radiation_spectrum = 1000804,
    pda_spectrum = 1000620,
    emission_spectrum = 1000805,
    absorption_spectrum = 1000806,
    profile_spectrum = 1000128,
    negative_scan = 1000129,
    positive_scan = 1000130,
    scan_start_time = 1000016,
    filter_string = 1000512,
    ion_injection_time = 1000927,
    mass_resolution = 1000011,
    mass_resolving_power = 1000800,
    faims_compensation_voltage = 1001581,
    scan_window_upper_limit = 1000500,
    scan_window_lower_limit = 1000501,

    isolation_target = 1000827,
    isolation_lower_offset = 1000828,
    isolation_upper_offset = 1000829,
    isolation_upper_limit = 1000793,
    isolation_lower_limit = 1000794,
    mz = 1000040,
    selected_ion_mz = 1000744,
    charge_state = 1000041,
    possible_charge_state = 1000633,

    collision_energy = 1000045,
    normalized_collision_energy = 1000138,
    supplemental_collision_energy = 1002680,
    cid = 1000133,
    low_energy_cid = 1000433,
    trap_type_cid = 1002472,
    beam_type_cid = 1000422,
    higher_energy_beam_type_cid = 1002481,
    supplemental_beam_type_cid = 1002678,
    ecd = 1000250,
    electron_activated_dissociation = 1003294,
    etd = 1000598,
    etcid = 1003182,
    ethcd = 1002631,

    ltq_ft = 1000448,
    ltq_ft_ultra = 1000557,
    fticr = 1000079,
    orbitrap = 1000484,
    quadrupole = 1000081,
    time_of_flight = 1000084,
    astral_analyzer = 1003379,
    ion_trap = 1000264,
    quadrupole_ion_trap = 1000082,
    linear_ion_trap = 1000291,
    axial_ejection_linear_ion_trap = 1000078,
    radial_ejection_linear_ion_trap = 1000083,
    inductive_detector = 1000624,

    mz_array = 1000514,
    intensity_array = 1000515,
    wavelength_array = 1000617,
    int32 = 1000519,
    float32 = 1000521,
    int64 = 1000522,
    float64 = 1000523,
    zlib = 1000574,
    truncation_zlib = 1003088,
    numpress_linear = 1002312,
    numpress_pic = 1002313,
    numpress_slof = 1002314,
    numpress_linear_zlib = 1002746,
    numpress_pic_zlib = 1002747,
    numpress_slof_zlib = 1002748,
    delta_prediction_zlib = 1003089,
    linear_prediction_zlib = 1003090,
    zstd = 1003780,
    byte_shuffled_zstd = 1003781,
    dictionary_zstd = 1003782,
    numpress_linear_zstd = 1003783,
    numpress_pic_zstd = 1003784,
    numpress_slof_zstd = 1003785,
};

/// The term of an accession such as "MS:1000511", which need not be one of those named above.
[[nodiscard]] Term term_of(std::string_view accession) noexcept;

/// The length of a unit of time given by accession or by name.
[[nodiscard]] std::optional<Seconds> time_unit(std::string_view unit) noexcept;

/// A cvParam, or a userParam that stands in for one.
struct Param {
    Term term = Term::none;
    std::string_view value;
    std::string_view unit;
};

}  // namespace ionpilot
