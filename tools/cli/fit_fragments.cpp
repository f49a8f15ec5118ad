#include <iostream>
#include <memory>
#include <string>
#include <vector>

#include <fmt/format.h>
#include <spdlog/spdlog.h>

#include "base/input_error.h"
#include "cli/command.h"
#include "formats/labelled_spectra.h"
#include "scoring/fragment_fit.h"

namespace ionpilot {
namespace {

std::vector<FragmentExample> read_fragment_examples(const std::vector<std::string>& files) {
    std::vector<FragmentExample> examples;
    Spectrum spectrum;
    for (const std::string& file : files) {
        for (const LabelledSpectrum& labelled : read_labelled_spectra(file)) {
            const Alphabet alphabet({}, labelled.modifications);
            const Peptide peptide = alphabet.parse(labelled.proforma);
            spectrum.prepare(labelled.scan.view(), Tolerance::ppm(20), {}, {});
            if (spectrum.size() == 0 || peptide.size() < 2) continue;
            examples.emplace_back(alphabet, peptide, labelled.scan.header.precursors.front().charge,
                                  spectrum);
        }
    }
    return examples;
}

void report_held_out_fit(const std::vector<FragmentExample>& examples) {
    constexpr std::size_t every = 5;
    if (examples.size() < every)
        throw InputError(fmt::format("fitting needs {} spectra at the very least", every));
    std::vector<FragmentExample> training;
    std::vector<FragmentExample> held_out;
    for (std::size_t i = 0; i < examples.size(); ++i)
        (i % every == 0 ? held_out : training).push_back(examples[i]);
    spdlog::info("mean cosine on {} held-out spectra of {}: {:.3f}, against {:.3f} for equal intensities",
                 held_out.size(), examples.size(), mean_cosine(fit_fragment_weights(training), held_out),
                 mean_cosine({}, held_out));
}

Action define_fit_fragments(CLI::App& arguments) {
    auto files = std::make_shared<std::vector<std::string>>();
    arguments
        .add_option("MGF", *files,
                    "High-resolution HCD spectra with SEQ= lines or a .peprec file beside them")
        ->required();
    return [files] {
        const std::vector<FragmentExample> examples = read_fragment_examples(*files);
        report_held_out_fit(examples);
        std::cout << "// Written by `ionpilot fit-fragments`. Rows are in fragment_features.h, columns in "
                     "fragment_model.cpp.\n";
        for (const auto& row : fit_fragment_weights(examples))
            std::cout << fmt::format("{{{:5.2f}F}},\n", fmt::join(row, "F, "));
    };
}

}  // namespace

Command fit_fragments_command() {
    return {"fit-fragments", "Fit the fragment-intensity predictor and print its weights as source code",
            "ionpilot fit-fragments labelled.mgf > fragment_weights.inc", define_fit_fragments};
}

}  // namespace ionpilot
