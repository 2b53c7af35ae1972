//! Finds the "(Continued)" lines under tables, which are pagination and so are not compared.

use rustc_hash::FxHashMap;

use crate::Options;
use crate::model::report::continued::is_continuation_line;
use crate::model::{Part, Report, Rows};
use crate::rtf::document::{Block, Document};

/// Their positions in the body, in order.
pub(crate) fn find(document: &Document, report: &Report, options: &Options) -> Vec<usize> {
    let mut lines =
        report.parts().flat_map(|part| continuations(document, part, options)).collect();
    keep_usual(document, &mut lines, options);
    lines.extend(users_lines(document, options));
    lines.sort_unstable();
    lines.dedup();
    lines
}

/// The "(Continued)" under a part's last table, and the same line under the panels above that.
/// The user's line and the author's may both stand there.
fn continuations(document: &Document, part: &Part, options: &Options) -> Vec<usize> {
    let Some((last, above)) = part.segments.split_last() else { return Vec::new() };
    let Some(continuation) = last.continuation else { return Vec::new() };
    let words = |block: usize| document.block_text(&document.body[block]);
    let under = above.iter().flat_map(|segment| segment.foot.start..segment.end());
    let next = Rows::of(document).shown(continuation + 1..part.blocks().end).take(1);
    let second = next.filter(|line| is_continuation_line(Rows::of(document), *line, options));
    under
        .filter(|block| words(*block) == words(continuation))
        .chain([continuation])
        .chain(second)
        .collect()
}

/// Keeps only the file's usual wording of "(Continued)". Any other is an edit, to be reported.
fn keep_usual(document: &Document, continuations: &mut Vec<usize>, options: &Options) {
    let words = |block: &usize| document.block_text(&document.body[*block]).trim().to_owned();
    let is_given = |text: &str| options.continued_below.as_deref().map(str::trim) == Some(text);
    let texts: Vec<String> = continuations.iter().map(words).collect();
    let usual = commonest(texts.iter().map(String::as_str).filter(|text| !is_given(text)));
    continuations.retain(|block| is_given(&words(block)) || Some(&words(block)[..]) == usual);
}

/// The lines of `--continued-below`, whatever they stand under.
fn users_lines(document: &Document, options: &Options) -> Vec<usize> {
    let Some(given) = options.continued_below.as_deref() else { return Vec::new() };
    let is_given =
        |block: &Block| block.row().is_none() && document.block_text(block).trim() == given.trim();
    (0..document.body.len()).filter(|block| is_given(&document.body[*block])).collect()
}

fn commonest<'t>(texts: impl Iterator<Item = &'t str>) -> Option<&'t str> {
    let mut counts = FxHashMap::<&str, usize>::default();
    texts.for_each(|text| *counts.entry(text).or_default() += 1);
    counts.into_iter().max_by_key(|(text, count)| (*count, *text)).map(|(text, _)| text)
}
