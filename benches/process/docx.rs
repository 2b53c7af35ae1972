//! `rtfpage docx` on listings.

use std::io;
use std::path::Path;

use super::{Results, Target, conversion, generate, medians, megabytes, pdf, peak_megabytes};

const LINE: &str = "rtfpage docx in.rtf -o out";

pub fn speed(folder: &Path, results: &mut Results) -> io::Result<()> {
    pdf::listing(200, &folder.join("in.rtf"))?;
    let conversion = conversion(folder).replace("--convert-to pdf", "--convert-to docx");
    // LibreOffice's first run makes its profile.
    medians(folder, 1, [&conversion])?;
    let times = medians(folder, 3, [&conversion, LINE])?;
    results.add(
        "docx: LibreOffice on 200 pages, against rtfpage",
        times,
        "ms",
        Target::AtLeast(50.0),
    );
    Ok(())
}

pub fn memory(folder: &Path, results: &mut Results) -> io::Result<()> {
    generate(200_000, &folder.join("in.rtf"))?;
    let input = megabytes(&folder.join("in.rtf"))?;
    for (what, flag) in
        [("docx: peak memory for 200,000 rows", ""), ("with --paginate", "--paginate")]
    {
        let sizes = [peak_megabytes(folder, 3, &format!("{LINE} {flag}"))?, input];
        results.add(&format!("{what}, against the input"), sizes, "MB", Target::AtMost(3.0));
    }
    Ok(())
}
