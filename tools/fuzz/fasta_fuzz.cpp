#include "formats/fasta.h"
#include "fuzz/harness.h"

namespace ionpilot::fuzz {
namespace {

Seeds fasta_seeds() {
    using namespace std::string_literals;
    return {">sp|P1|A first one\nPEPT\n 5 idek*\n; note\n>P2\r\nMBJ-OUXZ>P2\rMK\n>empty\n>\nACGT",
            "\xEF\xBB\xBF# PEFF 1.0\n# //\n>db:P1 \\PName=M\xFCller\u00A0x\nPEP*K\n>db:P1\nPEP*K\n",
            "\xFE\xFF\0>\0P\xD8\x3D\xDE\x00\0\n\0M\0K"s};
}

void read_proteins(std::string_view input) {
    for (const Protein& protein : read_fasta(as_file(input))) {
        require(!protein.accession.empty() && !protein.sequence.empty(),
                "a protein has no name or no sequence");
        require(protein.sequence.find_first_not_of("ABCDEFGHIJKLMNOPQRSTUVWXYZ*") == std::string::npos,
                "a sequence holds something other than residues and stops");
    }
}

const Target fasta_target("fasta", fasta_seeds, read_proteins);

}  // namespace
}  // namespace ionpilot::fuzz
