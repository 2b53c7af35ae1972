//! Keeps what `--reflow` and `--fit-columns` change only where it pays, by counting the pages with
//! it and without.

use std::ops::Range;

use super::baseline::Baseline;
use super::layered::LayeredFile;
use super::passes::{Attempt, LeftOut};
use super::retry::{Planning, with_fallback};
use crate::diagnostic::count;
use crate::{Diagnostic, Error, Options};

/// Taking one table's widths back can change the pages of another on its sheet. After so many
/// rounds, all are taken back.
const MOST_ROUNDS: usize = 3;

/// Paginates `file`, which has no layers yet. New widths stay if they save a page, mend a word or
/// bring a table inside the page, and never if they add a page.
pub(super) fn paginate(
    file: &mut LayeredFile,
    baseline: &mut Option<Baseline>,
    options: &Options,
) -> Result<(Attempt, Planning), Error> {
    let mut left_out = LeftOut::default();
    if !options.fit_columns {
        return joined_where_shorter(file, baseline, &left_out, options);
    }
    let unfitted = Options { fit_columns: false, ..options.clone() };
    let counted = LeftOut { writing: true, ..LeftOut::default() };
    let (mut before, _) = joined_where_shorter(file, baseline, &counted, &unfitted)?;
    if file.layers() > 0 {
        *file = file.undone_to(0)?;
    }
    let mut best = joined_where_shorter(file, baseline, &left_out, options)?;
    let Planning { hints, fitted, .. } = &best.1;
    // A plan does not tell the pages if verification then takes a repeat or a table back.
    if !(fitted.is_empty() || hints.refuted.is_empty() && hints.left_alone.is_empty()) {
        (before, _) =
            joined_where_shorter(&mut file.undone_to(0)?, baseline, &left_out, &unfitted)?;
    }
    let mut notes = Vec::new();
    for round in 1..=MOST_ROUNDS {
        let (stretches, earlier) = (stretches(&before, &best.0), left_out.widths.len());
        for table in &best.1.fitted {
            let first = stretches.partition_point(|s| s.sheets.end <= table.sheets.start);
            let own = stretches[first..].iter().take_while(|s| s.sheets.start < table.sheets.end);
            let grows = own.clone().any(|stretch| stretch.after > stretch.before);
            if grows
                || !(table.mends() || own.clone().any(|stretch| stretch.after < stretch.before))
            {
                left_out.widths.insert(table.table);
                notes.extend(table.why_taken_back());
            }
        }
        if left_out.widths.len() == earlier {
            break;
        }
        *file = file.undone_to(0)?;
        let options = if round < MOST_ROUNDS { options } else { &unfitted };
        best = joined_where_shorter(file, baseline, &left_out, options)?;
    }
    notes.extend(gains(&before, &best));
    best.0.diagnostics.append(&mut notes);
    Ok(best)
}

/// Says what the new widths are good for, which the counts of pages before and after do not show.
fn gains(
    before: &Attempt,
    (after, Planning { fitted, .. }): &(Attempt, Planning),
) -> Option<Diagnostic> {
    let pages = |attempt: &Attempt| attempt.sheets.iter().map(|(_, pages)| pages).sum::<usize>();
    let gains = [
        ("save", pages(before).saturating_sub(pages(after)), "page", ""),
        ("mend", fitted.iter().map(|table| table.mended_words).sum(), "cut word", ""),
        (
            "bring",
            fitted.iter().filter(|table| table.is_brought_inside).count(),
            "table",
            " inside the page",
        ),
    ];
    let gains = gains.iter().filter(|(_, number, ..)| *number > 0);
    let gains: Vec<_> = gains
        .map(|(verb, number, noun, rest)| format!("{verb} {}{rest}", count(*number, noun)))
        .collect();
    let message = format!("the new column widths {}", gains.join(" and "));
    let remedy = "`rtfpage inspect --fit-columns` gives them, for your program.";
    Some(Diagnostic::note("columns-fitted", message, remedy).in_row(fitted.first()?.first_row))
}

/// Three full pages of the author's can become four under `--reflow`, since our pages keep slack
/// and theirs need none. They then stay apart, unless an option needs the joins, as
/// `--title-continued` does.
fn joined_where_shorter(
    file: &mut LayeredFile,
    baseline: &mut Option<Baseline>,
    left_out: &LeftOut,
    options: &Options,
) -> Result<(Attempt, Planning), Error> {
    let joined = with_fallback(file, baseline, left_out, options)?;
    let marks_breaks = options.title_continued.is_some() || options.continued_below.is_some();
    let has_grown =
        |(sheets, pages): &(Range<usize>, usize)| sheets.len() > 1 && *pages > sheets.len();
    // Stacked panels can take turns only once they are joined.
    let needs_joins = joined.0.is_interleaved && !file.has_gathered_panels();
    if marks_breaks || needs_joins || !joined.0.sheets.iter().any(has_grown) {
        return Ok(joined);
    }
    let separate = Options { reflow: false, ..options.clone() };
    let apart = file
        .undone_to(0)
        .and_then(|mut file| with_fallback(&mut file, &mut None, left_out, &separate));
    let Ok((apart, _)) = apart else { return Ok(joined) };
    let (mut left_out, mut page, mut first_longer) = (left_out.clone(), 0, None);
    for Stretch { sheets, before, after } in stretches(&apart, &joined.0) {
        if sheets.len() > 1 && before < after {
            left_out.joins.extend(sheets);
            first_longer.get_or_insert(page);
        }
        page += before.min(after);
    }
    let Some(page) = first_longer else { return Ok(joined) };
    *file = file.undone_to(0)?;
    let mut best = with_fallback(file, baseline, &left_out, options)?;
    best.0.diagnostics.push(not_joined().on_page(page + 1));
    Ok(best)
}

fn not_joined() -> Diagnostic {
    Diagnostic::note(
        "not-joined",
        "--reflow leaves the author's breaks in a table that would take more pages without them",
        "Nothing needs doing. With --fit word or a smaller --slack, each page holds more.",
    )
}

/// Some sheets of the original, and the pages that two runs make of them.
struct Stretch {
    sheets: Range<usize>,
    before: usize,
    after: usize,
}

/// The file, cut wherever both runs have a break of the author's.
fn stretches(before: &Attempt, after: &Attempt) -> Vec<Stretch> {
    let (mut stretches, mut others) = (Vec::new(), before.sheets.iter().peekable());
    let mut open = Stretch { sheets: 0..0, before: 0, after: 0 };
    for (sheets, pages) in &after.sheets {
        open.after += pages;
        while let Some((other, pages)) = others.next_if(|(other, _)| other.end <= sheets.end) {
            (open.sheets.end, open.before) = (other.end, open.before + pages);
        }
        if open.sheets.end == sheets.end {
            let next = Stretch { sheets: sheets.end..sheets.end, before: 0, after: 0 };
            stretches.push(std::mem::replace(&mut open, next));
        }
    }
    stretches
}
