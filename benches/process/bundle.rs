//! `rtfpage bundle` on folders of paginated listings.

use std::path::Path;
use std::process::Command;
use std::time::Instant;
use std::{fs, io};

use super::{LINEAR, RTFPAGE, Results, Target, conversion, medians, pdf, peak_megabytes};

/// Fills a folder with numbered outputs of ten pages each, and gives their paths.
fn outputs(folder: &Path, count: usize) -> io::Result<Vec<String>> {
    pdf::listing(10, &folder.join("in.rtf"))?;
    let listing = fs::read_to_string(folder.join("in.rtf"))?;
    fs::create_dir(folder.join(count.to_string()))?;
    let write = |number: usize| {
        let path = format!("{count}/{number}.rtf");
        fs::write(
            folder.join(&path),
            listing.replace("Listing 16.2.", &format!("Listing 16.{number}.")),
        )?;
        Ok(path)
    };
    (1..=count).map(write).collect()
}

pub fn speed(folder: &Path, results: &mut Results) -> io::Result<()> {
    let tenth = outputs(folder, 500)?[..50].join(" ");
    // LibreOffice's first run makes its profile.
    let [start] = medians(folder, 3, [&conversion(folder)])?;
    let convert = conversion(folder).replace("in.rtf", &format!("--outdir out {tenth}"));
    let [other, ours] = medians(folder, 3, [&convert, "rtfpage bundle 500 -o all.pdf"])?;
    // It would start only once for all 500 files.
    let times = [start + (other - start) * 499.0 / 49.0, ours];
    results.add(
        "bundle: LibreOffice on 500 outputs, against rtfpage",
        times,
        "ms",
        Target::AtLeast(100.0),
    );
    Ok(())
}

pub fn growth(folder: &Path, results: &mut Results) -> io::Result<()> {
    for count in [50, 500, 5_000] {
        outputs(folder, count)?;
    }
    for (count, format) in [(500, "pdf"), (5_000, "pdf"), (500, "rtf")] {
        let [large, small] = [count, count / 10]
            .map(|reports| format!("rtfpage bundle {reports} -o {reports}.{format}"));
        let times = medians(folder, 5, [&large, &small])?;
        results.add(
            &format!("bundle: {count} outputs as {format}, against {}", count / 10),
            times,
            "ms",
            LINEAR,
        );
        println!("its peak memory is {:.0} MB", peak_megabytes(folder, 1, &large)?);
    }
    Ok(())
}

pub fn max_size(folder: &Path, results: &mut Results) -> io::Result<()> {
    outputs(folder, 2_000)?;
    let line = |more: &str| format!("rtfpage bundle 2000 -o out/all.pdf {more}");
    let [whole] = medians(folder, 3, [&line("")])?;
    let (start, mut command) = (Instant::now(), Command::new(RTFPAGE));
    let refused = command.args(line("--max-size 100KB").split(' ').skip(1)).current_dir(folder);
    let said = String::from_utf8_lossy(&refused.output()?.stderr).into_owned();
    let times = [1e3 * start.elapsed().as_secs_f64(), whole];
    results.add("bundle: refusing --max-size, against one PDF", times, "ms", Target::AtMost(2.0));

    let least =
        said.split([' ', '.']).filter_map(|word| word.strip_suffix("KB")?.parse().ok()).next_back();
    let least: f64 = least.ok_or_else(|| io::Error::other("the refusal names no size"))?;
    let [time] = medians(folder, 1, [&line(&format!("--max-size {least}KB"))])?;
    let volumes = fs::read_dir(folder.join("out"))?.map(|entry| Ok(entry?.metadata()?.len()));
    let volumes = volumes.collect::<io::Result<Vec<_>>>()?;
    let sizes = [volumes.iter().max().map_or(0.0, |bytes| *bytes as f64 / 1e3), least];
    results.add(
        "its largest volume, against the size that it names",
        sizes,
        "KB",
        Target::AtMost(1.0),
    );
    println!("those {} volumes take {time:.0} ms", volumes.len());
    Ok(())
}
