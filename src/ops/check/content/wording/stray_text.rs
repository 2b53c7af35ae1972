//! Looks for [flaws](super::flaws) in all that an output prints, and reports each once.

use std::borrow::Cow;
use std::collections::BTreeMap;

use memchr::{memchr_iter, memmem};
use rustc_hash::FxHashSet;

use super::flaws::{self, Flaw, Wording};
use super::places::{Spot, place_name};
use crate::Diagnostic;
use crate::diagnostic::count;
use crate::metafile::{self, Graphic};
use crate::model::{Output, Passage, PassageRole};
use crate::rtf::document::{Document, PICTURE, PictureKind, RunKind};
use crate::text::same::steady;
use crate::text::{single_spaced, value};

/// One slip in a program can mark every row of a listing. The rest of a kind are only counted.
const MOST_LISTED: usize = 20;

/// The places with one kind of flaw.
#[derive(Default)]
struct Occurrences<'a> {
    listed: Vec<Spot<'a>>,
    more: usize,
    /// The text of those that pagination may repeat, which is all but data.
    seen: FxHashSet<String>,
}

/// Also gives a note if the output is a shell, whose placeholders are then left out.
pub(super) fn find<'a>(output: Output<'a>) -> (Vec<Spot<'a>>, Option<Diagnostic>) {
    let mut all = BTreeMap::<Flaw, Occurrences>::new();
    let (mut masked_cells, mut masked_headings) = (0, 0);
    let substitutes = substitutes(output.document);
    for passage in output.passages() {
        let wording = match passage.role {
            PassageRole::Title | PassageRole::Heading | PassageRole::Footnote => {
                Wording::Programmed
            }
            PassageRole::RowName => Wording::Stub,
            PassageRole::Data | PassageRole::Text => Wording::Free,
        };
        let mut substitute = has_one_of(&substitutes, output.document, passage)
            .then_some((Flaw::LostCharacter, "'1A'x"));
        for text in texts(output, passage) {
            let flaws = flaws::find(&text, wording).into_iter();
            for (flaw, trace) in flaws.map(|(flaw, at)| (flaw, &text[at])).chain(substitute.take())
            {
                let (found, is_data) =
                    (all.entry(flaw).or_default(), passage.role == PassageRole::Data);
                masked_cells += usize::from(is_data && flaw == Flaw::Mask);
                let steady = || single_spaced(&steady(&text, output.options)).into_owned();
                if !is_data && !found.seen.insert(steady()) {
                    continue;
                }
                masked_headings +=
                    usize::from(passage.role == PassageRole::Heading && flaw == Flaw::Mask);
                if found.listed.len() == MOST_LISTED {
                    found.more += 1;
                    continue;
                }
                let diagnostic = flaw.diagnostic(place_name(passage.role));
                let reason = format!("\"{}\" is {}", single_spaced(trace), flaw.name());
                found.listed.push(Spot { passage, diagnostic, text: text.to_string(), reason });
            }
        }
    }
    let masks = masked_cells + masked_headings;
    let is_shell = masked_cells > 0 && masks > 1 && numbers(output).nth(masks - 1).is_none();
    all.retain(|flaw, _| !is_shell || *flaw != Flaw::Mask);
    let spots = all.into_values().flat_map(|Occurrences { mut listed, more, .. }| {
        if let Some(last) = listed.last_mut().filter(|_| more > 0) {
            last.diagnostic.message += &format!(", like {}", count(more, "more place"));
        }
        listed
    });
    let note = Diagnostic::note(
        "output-is-shell",
        "most of its numbers are placeholders, so it is taken for a shell and they are not listed",
        "If it should have results, run its program again.",
    );
    (spots.collect(), is_shell.then_some(note))
}

/// The offsets of `'1A'x`, which SAS puts for a character that its session's encoding lacks. It is a
/// control character, so the document's text is without it.
fn substitutes(document: &Document) -> Vec<usize> {
    let escaped = [br"\'1a", br"\'1A"].map(|escape| memmem::find_iter(document.source, escape));
    let mut all =
        Vec::from_iter(memchr_iter(0x1a, document.source).chain(escaped.into_iter().flatten()));
    all.sort_unstable();
    all
}

/// Whether one of some sorted offsets is in or beside a run of a passage's text.
fn has_one_of(offsets: &[usize], document: &Document, passage: Passage) -> bool {
    let mut runs = passage.paragraphs.iter().flat_map(|paragraph| document.visible_runs(paragraph));
    !offsets.is_empty()
        && runs.any(|run| {
            let next = offsets.partition_point(|at| at + r"\'1a".len() < run.source.start());
            run.kind != RunKind::Picture
                && offsets.get(next).is_some_and(|at| *at <= run.source.end())
        })
}

/// The data cells that hold real numbers.
fn numbers<'a>(output: Output<'a>) -> impl Iterator<Item = Passage<'a>> {
    output.passages().filter(move |passage| {
        let text = output.document.text(passage.paragraphs);
        passage.role == PassageRole::Data && value::is_number(&text) && !text.contains(['x', 'X'])
    })
}

/// A table's cell whole, anything else by line, and the words in its figures.
fn texts<'a>(output: Output<'a>, passage: Passage) -> Vec<Cow<'a, str>> {
    let document = output.document;
    let text = document.text(passage.paragraphs);
    let has_picture = text.contains(PICTURE);
    let mut texts = match passage.role {
        PassageRole::Heading | PassageRole::RowName | PassageRole::Data => vec![text],
        _ => text.split(['\n', '\t']).map(|line| line.to_owned().into()).collect(),
    };
    let runs = passage.paragraphs.iter().flat_map(|paragraph| document.visible_runs(paragraph));
    let pictures = runs.filter(|_| has_picture).filter_map(|run| document.picture(run));
    for picture in pictures.filter(|picture| picture.kind == PictureKind::Metafile) {
        let scene = metafile::play(&picture.data(document.source), &output.options.fonts);
        for item in scene.into_iter().flat_map(|scene| scene.items) {
            // Here U+FFFD is a glyph that we cannot name, and that prints well.
            if let Graphic::Text(drawn) = item.graphic {
                texts.push(drawn.text.replace(char::REPLACEMENT_CHARACTER, "_").into());
            }
        }
    }
    texts
}
