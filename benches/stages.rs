//! The time of each stage, on a generated listing: `cargo bench --bench stages [-- ROWS]`.

// The stages are not public, so this program compiles the library as a module of its own.
#[allow(unused)]
#[path = "../src/lib.rs"]
mod library;
#[allow(unused)]
#[path = "../tests/suite/support/sas.rs"]
mod sas;

use std::hint::black_box;
use std::time::Instant;

use library::*;

fn timed<T>(name: &str, bytes: usize, stage: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = black_box(stage());
    let seconds = start.elapsed().as_secs_f64();
    println!("{name:<24}{:>8.1} ms{:>8.0} MB/s", 1e3 * seconds, bytes as f64 / 1e6 / seconds);
    result
}

fn main() -> Result<(), Error> {
    let rows = std::env::args().find_map(|argument| argument.parse().ok()).unwrap_or(200_000);
    let source = sas::listing(rows).rtf();
    let (size, options, hints) = (source.len(), Options::default(), model::Hints::default());
    println!("{rows} rows, {:.1} MB", size as f64 / 1e6);

    timed("syntax, every token", size, || rtf::syntax::Tokens::at(&source, 0).count());
    let document = timed("document", size, || rtf::document::Document::read(&source))?;
    let report = timed("model", size, || ops::roles::read(&document, &options, &hints))?;
    let layouts = timed("layout, three rule sets", size, || plan::layouts(&document, &options));
    let plan = timed("plan", size, || plan::plan(&document, &report, &layouts, &options, &[]))?;
    let measured = timed("row heights, kept", size, || {
        layout::MeasuredRows::new(&document, &options.fonts, &layouts)
    });
    let splices =
        timed("edit", size, || edit::write_plan(&document, &report, &plan, None, &options))?;
    let (written, _) = plan.roles_written(&document, &options);
    let filled_columns = written.iter().filter_map(|role| role.column).collect();
    let claims = verify::Claims { filled_columns, ..Default::default() };
    let inventory =
        timed("inventory", size, || verify::Inventory::new(&document, &splices, &options, claims));
    let sha256 = timed("SHA-256", size, || rtf::mark::sha256(&source));
    let [first, second] = [(); 2].map(|()| source.clone());
    let output = timed("splice", size, || splices.apply(first, &sha256, 1))?;
    let reread = timed("reread and undo", size, || verify::Reread::new(&sha256, &output))?;
    timed("verify", size, || inventory.verify(&reread))?;
    timed("layout of the output", size, || {
        let known = measured.find_in(&reread.document);
        plan::rule_sets(&options).iter().map(|rules| known.layout(*rules).pages().len()).max()
    });
    timed("all of paginate", size, || paginate(second, &options))?;
    timed("undo", size, || undo(&output)).map(drop)
}
