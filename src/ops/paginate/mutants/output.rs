//! A right output, taken apart into its splices so that a test can falsify it and mark it anew.

use crate::rtf::document::Document;
use crate::rtf::mark::{Edit, Kind, MarkLayer, Splices, sha256};
use crate::rtf::syntax::Span;
use crate::verify::{Claims, Inventory, Reread};
use crate::{Error, Options, paginate};

#[derive(Clone)]
struct MutableSplice {
    kind: Kind,
    span: Span,
    rtf: String,
}

/// The last pass over a report.
#[derive(Clone)]
pub(super) struct Output {
    input: String,
    layer: u8,
    splices: Vec<MutableSplice>,
    pub options: Options,
    pub filled_columns: Vec<usize>,
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8(bytes.into()).unwrap()
}

impl Output {
    /// What rtfpage makes of a report's body. If that is nothing, it has no splices.
    pub(super) fn of(body: &str, options: Options) -> Self {
        let input = format!(r"{{\rtf1\ansi\fs20 {body}}}");
        let result = paginate(input.as_bytes(), &options).unwrap();
        let filled_columns = result.written.iter().filter_map(|role| role.column).collect();
        let mut output = Self { input, layer: 1, splices: Vec::new(), options, filled_columns };
        if let Some(layer) = MarkLayer::top(&result.rtf).unwrap() {
            // The pieces alternate: kept bytes, removed bytes. The first two belong to the header
            // mark.
            let pieces: Vec<&[u8]> = layer.input(&result.rtf).collect();
            let mut end = pieces[0].len();
            for (marked, pair) in layer.splices.iter().zip(pieces[2..].chunks(2)) {
                let start = end + pair[0].len();
                end = start + pair[1].len();
                let (span, rtf) = (Span::new(start, end), text(marked.inserted.of(&result.rtf)));
                output.splices.push(MutableSplice { kind: marked.kind, span, rtf });
            }
            (output.input, output.layer) = (text(&pieces.concat()), layer.number);
        }
        output
    }

    fn verdict(&self) -> Result<(), Error> {
        let mut splices = Splices::default();
        for MutableSplice { kind, span, rtf } in self.splices.clone() {
            splices.add(kind, Edit::replace(span, rtf));
        }
        let input = self.input.as_bytes();
        let renumbers_copies = self.splices.iter().any(|splice| splice.kind == Kind::PageNumber);
        let claims = Claims {
            filled_columns: self.filled_columns.clone(),
            renumbers_copies,
            ..Claims::default()
        };
        let inventory = Inventory::new(&Document::read(input)?, &splices, &self.options, claims);
        let output = splices.apply(input, &sha256(input), self.layer)?;
        Ok(inventory.verify(&Reread::new(&sha256(input), &output)?)?)
    }

    /// Asserts that this output passes, and that it is refused for `cause` once it is falsified.
    #[track_caller]
    pub(super) fn refuses(&self, cause: &str, falsify: impl FnOnce(&mut Self)) -> Error {
        assert!(!self.splices.is_empty(), "the right twin has no splice");
        self.verdict().expect("the right twin is refused");
        let mut mutant = self.clone();
        falsify(&mut mutant);
        let refusal = mutant.verdict().expect_err("the mutant passes");
        let said = refusal.diagnostic();
        assert_eq!(said.code, "verification-failed");
        assert!(said.message.contains(cause) && said.place.line.is_some(), "{refusal}");
        refusal
    }

    /// The last splice of a kind that writes these words.
    #[track_caller]
    fn find(&self, kind: Kind, words: &str) -> usize {
        let found = self.splices.iter().rposition(|s| s.kind == kind && s.rtf.contains(words));
        found.unwrap_or_else(|| panic!("no {kind:?} splice has {words:?}"))
    }

    /// Changes some words in the last such splice.
    #[track_caller]
    pub(super) fn reword(&mut self, kind: Kind, old: &str, new: &str) {
        let index = self.find(kind, old);
        self.splices[index].rtf = self.splices[index].rtf.replace(old, new);
    }

    /// Puts other RTF in the place of all that the last such splice writes.
    #[track_caller]
    pub(super) fn rewrite(&mut self, kind: Kind, words: &str, rtf: &str) {
        let index = self.find(kind, words);
        self.splices[index].rtf = format!("{{{rtf}}}");
    }

    /// Adds a splice straight after the last such one.
    #[track_caller]
    pub(super) fn follow(&mut self, (kind, words): (Kind, &str), new: Kind, rtf: &str) {
        let index = self.find(kind, words);
        let span = Span::empty_at(self.splices[index].span.end());
        self.splices
            .insert(index + 1, MutableSplice { kind: new, span, rtf: format!("{{{rtf}}}") });
    }

    /// Replaces the first `old` that follows `before` in the input, and any splices within it.
    #[track_caller]
    pub(super) fn splice(&mut self, kind: Kind, [before, old]: [&str; 2], rtf: &str) {
        let from = self.input.find(before).unwrap() + before.len();
        let start = from + self.input[from..].find(old).unwrap();
        let span = Span::new(start, start + old.len());
        self.splices.retain(|splice| {
            splice.span.end() <= span.start() || splice.span.start() >= span.end()
        });
        self.splices.push(MutableSplice { kind, span, rtf: rtf.into() });
    }

    /// The input from the first `start` up to the next `end`.
    #[track_caller]
    pub(super) fn between(&self, start: &str, end: &str) -> String {
        let rest = &self.input[self.input.find(start).unwrap()..];
        rest[..rest.find(end).unwrap()].into()
    }
}
