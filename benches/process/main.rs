//! The whole process against its yardsticks: `cargo bench --bench process [-- PART...]`.
//!
//! The parts are `large`, `scaling`, `shapes`, `folder`, `small`, `libreoffice`, `pdf-speed`,
//! `pdf-growth`, `bundle-speed`, `bundle-growth`, `pictures`, `max-size`, `overrides`,
//! `fit-columns`, `deliver`, `diff-speed`, `diff-growth`, `docx-speed` and `docx-memory`; the default is all.
//! It fails if a figure misses its target.
//! `-- generate ROWS FILE` only writes a listing. Needs `md5sum`, GNU `time` and `soffice`.

mod bundle;
mod deliver;
mod diff;
mod docx;
mod pdf;
#[allow(unused)]
#[path = "../../tests/suite/support/sas.rs"]
mod sas;
mod shapes;

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::{Command, ExitCode, Stdio};
use std::time::Instant;

const RTFPAGE: &str = env!("CARGO_BIN_EXE_rtfpage");

/// Ten times the rows may take this many times as long.
const LINEAR: Target = Target::AtMost(12.0);

type Part = fn(&Path, &mut Results) -> io::Result<()>;

#[derive(Clone, Copy)]
enum Target {
    AtMost(f64),
    AtLeast(f64),
}

#[derive(Default)]
struct Results {
    misses: usize,
}

impl Results {
    /// Prints the ratio of two figures in `unit`, and holds it to its target.
    fn add(&mut self, what: &str, [upper, lower]: [f64; 2], unit: &str, target: Target) {
        let ratio = upper / lower;
        let (is_met, target) = match target {
            Target::AtMost(most) => (ratio <= most, format!("at most {most}")),
            Target::AtLeast(least) => (ratio >= least, format!("at least {least}")),
        };
        self.misses += usize::from(!is_met);
        let verdict = if is_met { "met" } else { "MISSED" };
        println!(
            "{what:<52}{ratio:>7.2}  {target:<14}{verdict:<8}({upper:.1} {unit} / {lower:.1} {unit})"
        );
    }
}

fn main() -> io::Result<ExitCode> {
    let arguments: Vec<String> =
        std::env::args().skip(1).filter(|word| word != "--bench").collect();
    if let [command, rows, file] = &arguments[..]
        && command == "generate"
    {
        generate(rows.parse().map_err(io::Error::other)?, Path::new(file))?;
        return Ok(ExitCode::SUCCESS);
    }
    let parts: [(&str, Part); 19] = [
        ("large", large),
        ("scaling", scaling),
        ("shapes", shapes),
        ("folder", folder),
        ("small", small),
        ("libreoffice", libreoffice),
        ("pdf-speed", pdf::speed),
        ("pdf-growth", pdf::growth),
        ("bundle-speed", bundle::speed),
        ("bundle-growth", bundle::growth),
        ("pictures", pdf::pictures),
        ("max-size", bundle::max_size),
        ("overrides", overrides),
        ("fit-columns", fit_columns),
        ("deliver", deliver::speed_and_memory),
        ("diff-speed", diff::speed),
        ("diff-growth", diff::growth),
        ("docx-speed", docx::speed),
        ("docx-memory", docx::memory),
    ];
    let mut results = Results::default();
    for (name, part) in parts {
        if arguments.is_empty() || arguments.iter().any(|wanted| wanted == name) {
            part(tempfile::tempdir()?.path(), &mut results)?;
        }
    }
    Ok(if results.misses == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn generate(rows: usize, file: &Path) -> io::Result<()> {
    write(&sas::listing(rows), file)
}

fn write(report: &sas::Report, file: &Path) -> io::Result<()> {
    let mut out = BufWriter::new(File::create(file)?);
    report.write_to(&mut out)?;
    out.flush()
}

/// The median milliseconds of each command line. They take turns, so that all meet the same machine.
fn medians<const N: usize>(folder: &Path, runs: usize, lines: [&str; N]) -> io::Result<[f64; N]> {
    let mut times = [const { Vec::new() }; N];
    for _ in 0..runs {
        for (line, times) in lines.iter().zip(&mut times) {
            // Replacing an earlier output would add the cost of deleting it.
            _ = fs::remove_file(folder.join("out"))
                .or_else(|_| fs::remove_dir_all(folder.join("out")));
            let mut words =
                line.split_whitespace().map(|word| if word == "rtfpage" { RTFPAGE } else { word });
            let mut command = Command::new(words.next().unwrap_or_default());
            command.args(words).current_dir(folder).stdout(Stdio::null()).stderr(Stdio::null());
            let start = Instant::now();
            let status = command.status()?;
            times.push(1e3 * start.elapsed().as_secs_f64());
            // 1 is what `check` and `diff` give for findings.
            if !matches!(status.code(), Some(0 | 1)) {
                return Err(io::Error::other(format!("`{line}` failed: {status}")));
            }
        }
    }
    Ok(times.map(|mut times| {
        times.sort_by(f64::total_cmp);
        times[times.len() / 2]
    }))
}

/// The peak varies with which thread takes which work, so the highest of several runs counts.
fn peak_megabytes(folder: &Path, runs: usize, line: &str) -> io::Result<f64> {
    fs::write(folder.join("peaks"), "")?;
    medians(folder, runs, [&format!("time -q -f %M -a -o peaks {line}")])?;
    let mut kibibytes: f64 = 0.0;
    for peak in fs::read_to_string(folder.join("peaks"))?.lines() {
        kibibytes = kibibytes.max(peak.parse().map_err(io::Error::other)?);
    }
    Ok(kibibytes * 1024.0 / 1e6)
}

fn megabytes(file: &Path) -> io::Result<f64> {
    Ok(fs::metadata(file)?.len() as f64 / 1e6)
}

/// The command by which LibreOffice makes a PDF of `in.rtf`.
fn conversion(folder: &Path) -> String {
    let profile = format!("-env:UserInstallation=file://{}/profile", folder.display());
    format!("soffice {profile} --headless --convert-to pdf in.rtf")
}

fn large(folder: &Path, results: &mut Results) -> io::Result<()> {
    generate(200_000, &folder.join("in.rtf"))?;
    let times = medians(folder, 7, ["rtfpage paginate in.rtf -o out", "md5sum in.rtf"])?;
    results.add("200,000 rows, against md5sum", times, "ms", Target::AtMost(5.5));
    let peak = peak_megabytes(folder, 5, "rtfpage paginate in.rtf -o out")?;
    let megabytes = [peak, megabytes(&folder.join("in.rtf"))?];
    results.add("its peak memory, against the input", megabytes, "MB", Target::AtMost(2.2));
    Ok(())
}

fn scaling(folder: &Path, results: &mut Results) -> io::Result<()> {
    for (rows, name) in [(200_000, "large"), (20_000, "small")] {
        generate(rows, &folder.join(format!("{name}.rtf")))?;
        medians(folder, 1, [&format!("rtfpage paginate {name}.rtf -o {name}-paged.rtf")])?;
    }
    for line in ["paginate @.rtf -o out", "check @.rtf", "diff @.rtf @-paged.rtf"] {
        let [large, small] =
            ["large", "small"].map(|name| format!("rtfpage {}", line.replace('@', name)));
        let command = line.split(' ').next().unwrap_or_default();
        let times = medians(folder, 7, [&large, &small])?;
        results.add(&format!("{command}: 200,000 rows, against 20,000"), times, "ms", LINEAR);
    }
    Ok(())
}

fn shapes(folder: &Path, results: &mut Results) -> io::Result<()> {
    for shapes::Shape { name, report, flags } in shapes::SHAPES {
        write(&report(100_000), &folder.join("large.rtf"))?;
        write(&report(10_000), &folder.join("small.rtf"))?;
        let [large, small] =
            ["large", "small"].map(|size| format!("rtfpage paginate {size}.rtf -o out {flags}"));
        let times = medians(folder, 5, [&large, &small])?;
        results.add(&format!("{name}: 100,000 rows, against 10,000"), times, "ms", LINEAR);
    }
    Ok(())
}

fn folder(folder: &Path, results: &mut Results) -> io::Result<()> {
    fs::create_dir(folder.join("in"))?;
    for number in 0..2_000 {
        generate(20 + number * 37 % 300, &folder.join(format!("in/{number}.rtf")))?;
    }
    let lines = ["rtfpage paginate in -o out --jobs 1", "rtfpage paginate in -o out --jobs 2"];
    let times = medians(folder, 5, lines)?;
    results.add("2,000 reports: --jobs 1, against --jobs 2", times, "ms", Target::AtLeast(1.7));
    Ok(())
}

fn overrides(folder: &Path, results: &mut Results) -> io::Result<()> {
    fs::create_dir(folder.join("in"))?;
    let mut config = File::create(folder.join("each.toml"))?;
    for number in 0..5_000 {
        generate(5, &folder.join(format!("in/l_16_{number}.rtf")))?;
        writeln!(config, "[[override]]\nfiles = 'l_16_{number}.rtf'\nheading-rows = 1")?;
    }
    let lines =
        ["rtfpage paginate in --dry-run --config each.toml", "rtfpage paginate in --dry-run"];
    let times = medians(folder, 5, lines)?;
    results.add(
        "5,000 reports: an override for each, against none",
        times,
        "ms",
        Target::AtMost(2.0),
    );
    Ok(())
}

fn fit_columns(folder: &Path, results: &mut Results) -> io::Result<()> {
    generate(200_000, &folder.join("in.rtf"))?;
    let lines = ["rtfpage paginate in.rtf -o out --fit-columns", "rtfpage paginate in.rtf -o out"];
    let times = medians(folder, 5, lines)?;
    results.add("200,000 rows: --fit-columns, against none", times, "ms", Target::AtMost(3.0));
    Ok(())
}

fn small(folder: &Path, results: &mut Results) -> io::Result<()> {
    fs::write(folder.join("in.rtf"), include_bytes!("../../fixtures/reports/adverse-events.rtf"))?;
    let times = medians(folder, 301, ["rtfpage paginate in.rtf -o out", "md5sum in.rtf"])?;
    results.add("a 3-page table, against md5sum", times, "ms", Target::AtMost(5.0));
    Ok(())
}

fn libreoffice(folder: &Path, results: &mut Results) -> io::Result<()> {
    // LibreOffice makes about 100 pages of this.
    generate(2_000, &folder.join("in.rtf"))?;
    let times = medians(folder, 3, [&conversion(folder), "rtfpage paginate in.rtf -o out"])?;
    results.add(
        "LibreOffice on a 100-page listing, against rtfpage",
        times,
        "ms",
        Target::AtLeast(300.0),
    );
    Ok(())
}
