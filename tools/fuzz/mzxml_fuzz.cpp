#include "fuzz/harness.h"

namespace ionpilot::fuzz {
namespace {

Seeds mzxml_seeds() {
    return {
        R"(<mzXML><msRun><msInstrument id="1"><msMassAnalyzer value="FTMS"/></msInstrument>
<dataProcessing centroided="1"/>
<scan num="1" msLevel="1" peaksCount="2" retentionTime="PT1M3.5S" polarity="+" startMz="100" endMz="2e3">
<peaks precision="32">QskAAEEgAABDSEAAQaAAAA==</peaks>
<scan num="2" msLevel="2" peaksCount="2" retentionTime="PT64S" collisionEnergy="30" compensationVoltage="-45">
<precursorMz possibleCharges="2,3" activationMethod="HCD" windowWideness="2">5.0025e2</precursorMz>
<peaks precision="64" compressionType="zlib" contentType="m/z-int">eJxziFRgAAEHFQYInckBoU0gfAAt5gJD</peaks>
</scan></scan></msRun></mzXML>)",
        R"(<msRun><scan num="3" msLevel="3" filterLine="ITMS - c ESI Full ms3 800.40@etd50.00@hcd25.00 600.10@cid35.00">
<precursorMz precursorCharge="2">600.1</precursorMz><precursorMz>800.4</precursorMz>
<peaks contentType="m/z">QskAAEEgAAA=</peaks><peaks contentType="intensity">QskAAEEgAAA=</peaks>
</scan></msRun>)"};
}

const Target mzxml_target("mzxml", mzxml_seeds, read_spectra);

}  // namespace
}  // namespace ionpilot::fuzz
