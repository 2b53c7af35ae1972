//! `--symbols`: typed signs, and the inline escapes that SAS left as text, become what they mean.

use std::ops::Range;

use crate::diagnostic::count;
use crate::edit::rtf::{text, words};
use crate::rtf::document::{Document, Font, Paragraph, Run, RunKind, Script};
use crate::rtf::escapes::{self, Escape};
use crate::rtf::mark::{Edit, Kind, Splices};
use crate::{Diagnostic, Options};

pub(crate) fn write_signs(
    document: &Document,
    options: &Options,
    diagnostics: &mut Vec<Diagnostic>,
) -> Splices {
    let mut splices = Splices::default();
    let mut unresolved = Vec::new();
    let margins = document.margin_blocks();
    // In a text listing, a shorter sign would pull the rest of its line out of the columns.
    let body = document.body.iter().filter(|block| !document.is_text_row(block));
    let paragraphs = body.chain(margins).flat_map(|b| document.paragraphs_of(b));
    for paragraph in paragraphs {
        let text = document.text(std::slice::from_ref(paragraph));
        if !text.contains(['=', '/', '{']) {
            continue;
        }
        let mut runs = None;
        let mut at = 0;
        while let Some(next) = text[at..].chars().next() {
            let found = sign(&text, at).or_else(|| escape(&text[at..], options.escape_char, 0));
            let edits = found.and_then(|(length, rtf)| {
                let runs = runs.get_or_insert_with(|| PlacedRuns::of(document, paragraph));
                Some((length, runs.replace(at..at + length, &rtf)?))
            });
            if edits.is_none() && escapes::opening(&text[at..], options.escape_char).is_some() {
                unresolved.push(paragraph.end());
            }
            let (length, edits) = edits.unwrap_or((next.len_utf8(), Vec::new()));
            splices.extend(Kind::Symbol, edits);
            at += length;
        }
    }
    diagnostics.extend(unresolved.iter().min().map(|first| {
        Diagnostic::note(
            "escape-not-resolved",
            format!("--symbols left {} as text", count(unresolved.len(), "escape")),
            "It knows unicode, super, sub and dagger; others need ODS ESCAPECHAR in the program.",
        )
        .at_byte(document.source, *first)
    }));
    splices
}

/// The length of the sign at `at`, and its RTF. Arrows such as `<=>` and `<==` are not signs.
fn sign(text: &str, at: usize) -> Option<(usize, String)> {
    let (before, rest) = text.split_at(at);
    let signs = [(">=", "≥"), ("<=", "≤"), ("+/-", "±")];
    let (typed, sign) = signs.into_iter().find(|(typed, _)| rest.starts_with(typed))?;
    let is_arrow = typed.ends_with('=')
        && (before.ends_with(['<', '>', '=']) || rest[typed.len()..].starts_with(['=', '>']));
    (!is_arrow).then(|| (typed.len(), words::escaped(sign)))
}

/// The length of the escape with which `text` starts, and its RTF.
fn escape(text: &str, escape_char: char, depth: usize) -> Option<(usize, String)> {
    let (script, start) = match escapes::read(text, escape_char)? {
        (Escape::Sign(sign), length) => return Some((length, words::escaped(&sign.to_string()))),
        // A script inside a script has no form in RTF.
        (Escape::Script(_), _) if depth > 0 => return None,
        (Escape::Script(script), start) => (script, start),
    };
    let mut rtf = String::from(if script == Script::Super { r"{\super " } else { r"{\sub " });
    let mut at = start;
    loop {
        let (length, piece) = match text[at..].chars().next()? {
            '}' => return Some((at + 1, rtf + "}")).filter(|_| at > start),
            '{' => return None,
            next if next.is_control() => return None,
            next => sign(text, at)
                .or_else(|| escape(&text[at..], escape_char, depth + 1))
                .unwrap_or_else(|| (next.len_utf8(), words::escaped(&next.to_string()))),
        };
        rtf += &piece;
        at += length;
    }
}

/// A paragraph's runs with their places in its text.
struct PlacedRuns<'d> {
    document: &'d Document<'d>,
    placed: Vec<(Range<usize>, &'d Run)>,
}

impl<'d> PlacedRuns<'d> {
    fn of(document: &'d Document<'d>, paragraph: &'d Paragraph) -> Self {
        Self { document, placed: text::placed_runs(document, std::slice::from_ref(paragraph)) }
    }

    /// `None` unless the range is plain text in one format, in a font that has the signs.
    fn replace(&self, range: Range<usize>, rtf: &str) -> Option<Vec<Edit>> {
        let first = self.placed.partition_point(|(place, _)| place.end <= range.start);
        let end = self.placed.partition_point(|(place, _)| place.start < range.end);
        let runs = self.placed.get(first..end)?;
        let format = runs.first()?.1.format;
        let font = self.document.font(&self.document.char_formats[format]);
        let is_plain = runs.iter().all(|(_, run)| {
            run.format == format && matches!(run.kind, RunKind::Verbatim | RunKind::Decoded)
        });
        if !is_plain || font.is_some_and(Font::is_symbol) {
            return None;
        }
        text::replace_in(runs, range, rtf).map(text::merged)
    }
}
