//! Finds the words that an earlier run added to a file, and that these options would not add again.

use std::borrow::Cow;
use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::rtf::document::{Block, Document, PAGE_NUMBER};
use crate::rtf::mark::{Kind, MarkLayer, Marked};
use crate::text::page_number;
use crate::{Diagnostic, Options};

/// A message names no more than these.
const MOST_NAMED: usize = 6;

/// `paginated` is known to undo.
pub(super) fn dropped(paginated: &[u8], options: &Options) -> Option<Diagnostic> {
    let (mut names, mut output) = (BTreeSet::new(), Cow::Borrowed(paginated));
    while let Some(layer) = MarkLayer::top(&output).ok()? {
        let input = layer.undone(&output);
        names.extend(in_layer(&layer, &input, &output, options).unwrap_or_default());
        output = input.into();
    }
    let more = if names.len() > MOST_NAMED { ", and more" } else { "" };
    let names: Vec<String> = names.into_iter().take(MOST_NAMED).collect();
    (!names.is_empty()).then(|| {
        Diagnostic::warning(
            "earlier-words-dropped",
            format!("what an earlier run added is dropped: {}{more}", names.join(", ")),
            "To keep it, give that run's options again.",
        )
    })
}

/// They are the user's own words, so a message may quote them.
fn in_layer(
    layer: &MarkLayer,
    input: &[u8],
    output: &[u8],
    options: &Options,
) -> Option<Vec<String>> {
    let of_kind = |kind| layer.splices.iter().filter(move |splice| splice.kind == kind);
    let fills_token =
        |splice: &Marked| splice.inserted.of(output).trim_ascii_start().starts_with(b"Page ");
    let by_option = [
        (of_kind(Kind::Symbol).next().is_some() && !options.symbols, "the signs of --symbols"),
        (
            of_kind(Kind::PageBy).next().is_some() && options.page_by_title.is_none(),
            "the lines of --page-by-title",
        ),
        (
            of_kind(Kind::PageNumber).any(fills_token) && options.page_token.is_none(),
            "the numbers of --page-token",
        ),
    ];
    let by_option = by_option.into_iter().filter(|(is_dropped, _)| *is_dropped);
    let mut names: Vec<String> = by_option.map(|(_, name)| name.into()).collect();

    let kinds = [Kind::Note, Kind::ContinuedBelow, Kind::Titles, Kind::Headings, Kind::Label];
    if !layer.splices.iter().any(|splice| kinds.contains(&splice.kind)) {
        return Some(names);
    }
    let (input, output) = (Document::read(input).ok()?, Document::read(output).ok()?);
    let mut added = BTreeSet::new();
    for splice in layer.splices.iter().filter(|splice| kinds.contains(&splice.kind)) {
        let ends_before = |offset: usize| {
            let last_end =
                |block: &Block| output.paragraphs_of(block).last().map_or(0, |last| last.end());
            output.body.partition_point(|block| last_end(block) < offset)
        };
        let blocks =
            &output.body[ends_before(splice.inserted.start())..ends_before(splice.inserted.end())];
        added.extend(lines(&output, blocks.iter()).map(|line| (splice.kind, line)));
    }
    let authors: FxHashSet<String> =
        lines(&input, input.body.iter().chain(input.margin_blocks())).collect();
    let notes = options
        .note_when
        .iter()
        .map(|(_, note)| note)
        .chain(options.note_on_page.iter().map(|(_, note)| note));
    let given = notes
        .chain(&options.continued_below)
        .chain(&options.title_continued)
        .chain([&options.continued]);
    let given: Vec<String> = given.flat_map(|text| text.lines().map(plain)).collect();
    for (kind, line) in &added {
        let words = match kind {
            Kind::Note | Kind::ContinuedBelow => line,
            _ if authors.contains(line) => continue,
            _ => match line.rmatch_indices(' ').find(|(at, _)| authors.contains(&line[..*at])) {
                Some((at, _)) => line[at..].trim_start(),
                None => continue,
            },
        };
        if !given.iter().any(|text| text == words) {
            names.push(format!("\"{words}\""));
        }
    }
    Some(names)
}

fn lines<'d>(
    document: &'d Document,
    blocks: impl Iterator<Item = &'d Block>,
) -> impl Iterator<Item = String> {
    let cells = blocks.flat_map(|block| document.parts(block)).map(|cell| document.text(cell));
    let lines = cells.flat_map(|text| text.split(['\n', '\t']).map(plain).collect::<Vec<_>>());
    lines.filter(|line| !line.is_empty())
}

/// With single spaces, and without page numbers.
fn plain(line: &str) -> String {
    let masked = page_number::masked(line, None, |_| true);
    let words = masked.split_whitespace().filter(|word| !word.contains(PAGE_NUMBER));
    words.collect::<Vec<_>>().join(" ")
}
