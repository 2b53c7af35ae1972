//! `rtfpage deliver`, against the commands whose work it does.

use std::path::Path;
use std::{fs, io};

use super::{Results, Target, medians, peak_megabytes, sas};

pub fn speed_and_memory(folder: &Path, results: &mut Results) -> io::Result<()> {
    // 120 rows become ten pages.
    let listing = String::from_utf8_lossy(&sas::listing(120).rtf()).into_owned();
    for count in [50, 500] {
        fs::create_dir(folder.join(count.to_string()))?;
        for number in 1..=count {
            let rtf = listing.replace("Listing 16.2.", &format!("Listing 16.{number}."));
            fs::write(folder.join(format!("{count}/{number}.rtf")), rtf)?;
        }
    }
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
    let growths = [growth("deliver", "delivery")?, growth("bundle --paginate", "all.pdf")?];
    // Peaks vary by a tenth with which thread does which work.
    results.add("its memory for 450 more, against bundle's", growths, "MB", Target::AtMost(1.15));
    Ok(())
}
