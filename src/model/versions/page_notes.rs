//! Lets a marked footnote be missing from pages that lack its marker, as after `--page-notes`.

use std::cell::OnceCell;

use rustc_hash::{FxHashMap, FxHashSet};

use super::body::{Body, Context};
use super::wording::Wording;
use crate::model::report::marked_notes::{
    FooterNotes, NoteLine, footer_has_marked_note, marked_notes, markers_in,
};
use crate::model::words::markers::Marker;
use crate::model::{Report, Rows, markers};
use crate::rtf::document::{Document, Margin};

/// The words of each line of a marked footnote, with the markers that call for it.
pub(crate) type MarkedNotes = FxHashMap<String, Vec<Marker>>;

pub(crate) fn marked(document: &Document, report: &Report, wording: &Wording) -> MarkedNotes {
    let mut marked = MarkedNotes::default();
    let mut add = |rows: Rows, lines: &[NoteLine]| {
        let first = &lines[0];
        let text = rows.text(first.block, first.cell);
        let start = first.text.end - text[first.text.clone()].trim_start().len();
        let found = markers::find(document, rows.cell(first.block, first.cell)).into_iter();
        let leading: Vec<Marker> = found.filter(|(at, _)| *at == start).map(|(_, m)| m).collect();
        for line in lines {
            let words = wording.general(&rows.text(line.block, line.cell)[line.text.clone()]);
            marked.entry(words).or_insert_with(|| leading.clone());
        }
    };
    for note in marked_notes(document, report, wording.options) {
        add(Rows::of(document), &note.lines);
    }
    if footer_has_marked_note(document) {
        let used = document.body.iter().flat_map(|block| markers_in(document, block)).collect();
        for story in (0..document.stories.len())
            .filter(|story| document.stories[*story].margin == Margin::Footer)
        {
            let footer = Rows::of_story(document, story);
            FooterNotes::of(footer, &used, wording.options)
                .notes()
                .for_each(|lines| add(footer, lines));
        }
    }
    marked
}

/// A footnote that the other file must have, in whole or in part.
pub(crate) struct Required {
    pub line: usize,
    pub lines: Vec<String>,
    /// Some of its lines are not required.
    pub is_cut: bool,
}

pub(crate) struct NotesByPage<'c> {
    bodies: [&'c Body<'c>; 2],
    wording: &'c Wording<'c>,
    marked: &'c MarkedNotes,
    /// For each file, all lines of the footnotes in its body.
    shown: [OnceCell<FxHashSet<String>>; 2],
    /// For each page of each file, the markers outside its footnotes.
    carried: [Vec<OnceCell<FxHashSet<Marker>>>; 2],
}

impl<'c> NotesByPage<'c> {
    pub(crate) fn new(
        bodies: [&'c Body<'c>; 2],
        wording: &'c Wording,
        marked: &'c MarkedNotes,
    ) -> Self {
        let carried = bodies.map(|body| vec![OnceCell::new(); body.file.pages.len()]);
        Self { bodies, wording, marked, shown: Default::default(), carried }
    }

    /// For each footnote of one side, those of its lines that the other side must have here too.
    ///
    /// A line need not be here if the other file has it elsewhere, and not its marker here.
    pub(crate) fn required(&self, side: usize, contexts: [&Context; 2]) -> Vec<Required> {
        let (other, theirs) = (1 - side, contexts[1 - side]);
        let here: FxHashSet<String> =
            theirs.below().into_iter().flat_map(|line| self.lines(other, line)).collect();
        let is_spared = |words: &String| {
            self.marked.get(words).is_some_and(|markers| {
                !here.contains(words)
                    && self.shown(other).contains(words)
                    && !markers
                        .iter()
                        .any(|marker| self.carried(other, theirs.page).contains(marker))
            })
        };
        let required = |line: usize| {
            let mut lines = self.lines(side, line);
            let count = lines.len();
            lines.retain(|words| !is_spared(words));
            let is_cut = lines.len() < count;
            (!(is_cut && lines.is_empty())).then_some(Required { line, lines, is_cut })
        };
        contexts[side].below().into_iter().filter_map(required).collect()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.marked.is_empty()
    }

    /// One footnote may hold several notes, with forced line ends between them.
    fn lines(&self, side: usize, line: usize) -> Vec<String> {
        let file = &self.bodies[side].file;
        let text = file.document.block_text(file.block(line));
        text.lines().map(|line| self.wording.general(line)).filter(|l| !l.is_empty()).collect()
    }

    fn shown(&self, side: usize) -> &FxHashSet<String> {
        self.shown[side].get_or_init(|| {
            let Body { file, contexts, .. } = self.bodies[side];
            let notes = contexts.iter().flat_map(Context::below);
            let in_body = notes.filter(|line| file.lines[*line].place.story.is_none());
            in_body.flat_map(|line| self.lines(side, line)).collect()
        })
    }

    fn carried(&self, side: usize, page: usize) -> &FxHashSet<Marker> {
        self.carried[side][page].get_or_init(|| {
            let Body { file, contexts, .. } = self.bodies[side];
            let on_page =
                contexts[contexts.partition_point(|context| context.page < page)..].iter();
            let notes: FxHashSet<usize> = on_page
                .take_while(|context| context.page == page)
                .flat_map(Context::below)
                .collect();
            let lines = file.pages[page].lines.clone().filter(|line| !notes.contains(line));
            let cells = lines.flat_map(|line| file.document.cells_of(file.block(line)));
            cells.flat_map(|cell| markers::find(file.document, cell)).map(|(_, m)| m).collect()
        })
    }
}
