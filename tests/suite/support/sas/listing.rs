//! A listing of any length, for tests and benchmarks of size.

use fastrand::Rng;

use super::{Dialect, Report, Row, Table};

const WORDS: &str = "the subject visit was not done at site because of a late sample and dose missed investigator \
    reported laboratory assessment outside window study drug returned diary incomplete follow-up scheduled";

/// A BODYTITLE listing with wrapped comments, of about 600 bytes a row. `write_to` streams it in constant memory.
pub fn listing(rows: usize) -> Report {
    let words: Vec<&str> = WORDS.split(' ').collect();
    let table = Table::new([1700, 1500, 1700, 2600])
        .heading(["Subject", "Record", "Date", "Comment"])
        .generated_rows(rows, move |index| {
            let mut rng = Rng::with_seed(index as u64);
            let subject =
                if index % 6 == 0 { format!("S{:06}", index / 6 + 1) } else { String::new() };
            let date = format!("2024-{:02}-{:02}", rng.u32(1..=12), rng.u32(1..=28));
            let comment: Vec<_> = (0..rng.u32(2..=14))
                .map(|_| words[rng.u32(..words.len() as u32) as usize])
                .collect();
            Row::from([subject, format!("R{:07}", index + 1), date, comment.join(" ")])
        });
    Report::new(Dialect::BodyTitle)
        .split_title("Protocol ZLV-301", "Page 1 of 1")
        .title("Listing 16.2.10")
        .title("Investigator Comments")
        .footnote("Comments are shown as they were entered.")
        .table(table)
}
