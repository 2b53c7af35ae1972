//! Warns when paginating a file again would drop words that an earlier run's options added.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::rtf::document::{Block, Document, PAGE_NUMBER};
use crate::rtf::mark::{self, Kind, MarkLayer, Marked};
use crate::text::page_number;
use crate::{Diagnostic, Options};

/// The warning lists at most this many.
const MOST_NAMED: usize = 6;

/// The splices that may hold the user's words: a note, or "(continued)" after a repeated line.
const WITH_WORDS: [Kind; 5] =
    [Kind::Note, Kind::ContinuedBelow, Kind::Titles, Kind::Headings, Kind::Label];

type AddedLines = BTreeSet<(Kind, String)>;

/// The warning, if any is due. The caller has already undone `paginated` without an error.
pub(super) fn dropped(paginated: &[u8], options: &Options) -> Option<Diagnostic> {
    let (mut layers, mut names, mut added) =
        (mark::layers(paginated), BTreeSet::new(), AddedLines::new());
    // A layer's added lines are compared with its input, which is the output of the layer below.
    while let Some(layer) = layers.next().transpose().ok()? {
        names.extend(dropped_options(&layer.marks, &layer.output, options).map(String::from));
        let splices: Vec<&Marked> =
            layer.marks.splices.iter().filter(|splice| WITH_WORDS.contains(&splice.kind)).collect();
        if !(added.is_empty() && splices.is_empty()) {
            let document = Document::read(&layer.output).ok()?;
            names.extend(dropped_words(&added, &document, options));
            added = added_lines(&document, &splices);
        }
    }
    if !added.is_empty() {
        names.extend(dropped_words(&added, &Document::read(&layers.rtf).ok()?, options));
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

fn dropped_options(
    layer: &MarkLayer,
    output: &[u8],
    options: &Options,
) -> impl Iterator<Item = &'static str> {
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
    by_option.into_iter().filter_map(|(is_dropped, name)| is_dropped.then_some(name))
}

fn added_lines(output: &Document, splices: &[&Marked]) -> AddedLines {
    let mut added = AddedLines::new();
    for splice in splices {
        let ends_before = |offset: usize| {
            let last_end =
                |block: &Block| output.paragraphs_of(block).last().map_or(0, |last| last.end());
            output.body.partition_point(|block| last_end(block) < offset)
        };
        let blocks =
            &output.body[ends_before(splice.inserted.start())..ends_before(splice.inserted.end())];
        added.extend(lines(output, blocks.iter()).map(|line| (splice.kind, line)));
    }
    added
}

/// The added words that are neither in the layer's `input` nor in these options. They are the user's
/// own, so a message may quote them.
fn dropped_words(added: &AddedLines, input: &Document, options: &Options) -> Vec<String> {
    if added.is_empty() {
        return Vec::new();
    }
    let mut names = Vec::new();
    let authors: FxHashSet<String> =
        lines(input, input.body.iter().chain(input.margin_blocks())).collect();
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
    for (kind, line) in added {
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
    names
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
