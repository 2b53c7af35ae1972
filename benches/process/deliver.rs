//! `rtfpage deliver`, against the commands whose work it does.

use std::io;
use std::path::Path;

use super::{Results, Target, bundle, medians, peak_megabytes};

pub fn speed_and_memory(folder: &Path, results: &mut Results) -> io::Result<()> {
    bundle::outputs(folder, 50)?;
    bundle::outputs(folder, 500)?;
    let [deliver, separate @ ..] = medians(
        folder,
        3,
        [
            "rtfpage deliver 500 -o out",
            "rtfpage paginate 500 -o final --manifest final.json",
            "rtfpage check final",
            "rtfpage pdf final -o out",
            "rtfpage bundle final -o all.pdf",
        ],
    )?;
    let times = [deliver, separate.iter().sum()];
    results.add("deliver: 500 outputs, against four commands", times, "ms", Target::AtMost(1.5));
    let growth = |command: &str, output: &str| {
        let peak =
            |count| peak_megabytes(folder, 3, &format!("rtfpage {command} {count} -o {output}"));
        io::Result::Ok(peak(500)? - peak(50)?)
    };
    let growths = [growth("deliver", "delivery")?, growth("bundle", "all.pdf")?];
    // Peaks vary by a tenth with which thread does which work.
    results.add("its memory for 450 more, against bundle's", growths, "MB", Target::AtMost(1.15));
    Ok(())
}
