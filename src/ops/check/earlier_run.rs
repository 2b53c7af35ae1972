//! Reads from a file's marks how it was paginated, so that `check` need not be told the options.

use std::collections::BTreeSet;
use std::ops::Range;

use super::Checker;
use crate::model::{Role, Rows};
use crate::ops::paginate::paginate;
use crate::rtf::document::{Document, Paragraph};
use crate::rtf::mark::{self, Kind};
use crate::{Diagnostic, Options};

/// A finding at a break that rtfpage made, with the roles that are not repeated there.
pub(super) type Omission = (Diagnostic, Vec<Role>);

/// Where rtfpage's own breaks and lines are.
pub(super) struct EarlierRun<'a> {
    source: &'a [u8],
    document: &'a Document<'a>,
    cuts: Vec<Range<usize>>,
    /// What `--continued-below`, `--note-when` and `--note-on-page` added.
    lines: Vec<Range<usize>>,
}

impl<'a> EarlierRun<'a> {
    pub(super) fn of(source: &'a [u8], document: &'a Document<'a>) -> Self {
        let cuts = inserted(source, &[Kind::Break]);
        Self {
            source,
            document,
            cuts,
            lines: inserted(source, &[Kind::ContinuedBelow, Kind::Note]),
        }
    }

    /// `given`, with the words of `--continued-below` if the file has them.
    pub(super) fn options(&self, given: &Options) -> Options {
        let words = || {
            self.lines.first()?;
            let line = inserted(self.source, &[Kind::ContinuedBelow]).into_iter().next()?;
            let blocks = self.block_at(line.start)..self.block_at(line.end);
            let shown = Rows::of(self.document).shown(blocks).next()?;
            Some(self.document.block_text(&self.document.body[shown]).trim().to_owned())
        };
        Options { continued_below: given.continued_below.clone().or_else(words), ..given.clone() }
    }

    pub(super) fn has_cuts(&self) -> bool {
        !self.cuts.is_empty()
    }

    /// Whether rtfpage made a break between two blocks.
    pub(super) fn has_cut_between(&self, upper: usize, lower: usize) -> bool {
        let end =
            |block: usize| self.document.body.get(block).map_or(usize::MAX, |it| it.span.end());
        let next = self.cuts.partition_point(|cut| cut.start < end(upper));
        self.cuts.get(next).is_some_and(|cut| cut.start < end(lower))
    }

    /// Whether a block is a line that the user asked rtfpage to add.
    pub(super) fn has_added(&self, block: usize) -> bool {
        let end = end_of(self.document.paragraphs_of(&self.document.body[block]));
        let next = self.lines.partition_point(|line| line.end <= end);
        self.lines.get(next).is_some_and(|line| line.start <= end)
    }

    /// The roles from which the run repeated something, anywhere in the file.
    fn repeated(&self) -> BTreeSet<Role> {
        let kinds = [
            (Kind::Titles, Role::Titles),
            (Kind::Headings, Role::Headings),
            (Kind::Label, Role::Labels),
            (Kind::Footnotes, Role::Footnotes),
        ];
        let lines =
            kinds.into_iter().filter(|(kind, _)| !inserted(self.source, &[*kind]).is_empty());
        let column = |value: Range<usize>| {
            let mut cells =
                self.document.parts(self.document.body.get(self.block_at(value.start))?);
            cells.position(|cell| end_of(cell) >= value.start)
        };
        let keys = inserted(self.source, &[Kind::Key]).into_iter().filter_map(column);
        lines.map(|(_, role)| role).chain(keys.map(Role::Key)).collect()
    }

    /// The first block whose text does not end before `offset`.
    fn block_at(&self, offset: usize) -> usize {
        let document = self.document;
        document.body.partition_point(|block| end_of(document.paragraphs_of(block)) < offset)
    }
}

/// Damaged marks are no fault of the pages, and count as none.
fn inserted(source: &[u8], kinds: &[Kind]) -> Vec<Range<usize>> {
    let mut all = mark::insertions(source, kinds).unwrap_or_default();
    all.retain(|bytes| !bytes.is_empty());
    all
}

fn end_of(paragraphs: &[Paragraph]) -> usize {
    paragraphs.last().map_or(0, Paragraph::end)
}

impl Checker<'_> {
    /// Reports the omissions, but for those that the run's options asked for. After
    /// `--no-continued`, no label is repeated anywhere, and a run without it gives another file.
    pub(super) fn judge_omissions(&mut self) {
        let given = self.options;
        let omissions = std::mem::take(&mut self.omissions);
        if omissions.is_empty() {
            return;
        }
        let repeated = self.earlier.repeated();
        let is_never_written = |role: &Role| !repeated.contains(role) && !is_stated(*role, given);
        let is_throughout = |(_, roles): &Omission| roles.iter().all(is_never_written);
        let had_other_options = omissions.iter().any(is_throughout)
            && paginate(self.earlier.source, given).is_ok_and(|again| {
                again.is_changed && again.diagnostics.iter().all(|said| said.code != "no-room")
            });
        let (chosen, faults): (Vec<_>, Vec<_>) =
            omissions.into_iter().partition(|found| had_other_options && is_throughout(found));
        self.findings.extend(faults.into_iter().map(|(finding, _)| finding));
        let roles = chosen.into_iter().flat_map(|(_, roles)| roles);
        let names = roles.map(|role| if role.column().is_some() { "keys" } else { role.name() });
        let names = Vec::from_iter(names.collect::<BTreeSet<_>>()).join(" and ");
        if !names.is_empty() {
            self.findings.push(Diagnostic::note(
                "not-repeated",
                format!("the file was paginated with options that leave {names} unrepeated"),
                "If that was not meant, paginate it again.",
            ));
        }
    }
}

/// Whether the user has told `check` itself to look for this role.
fn is_stated(role: Role, options: &Options) -> bool {
    match role {
        Role::Titles | Role::Captions => options.titles.is_some(),
        Role::Headings => options.heading_rows.is_some(),
        Role::Labels => options.group_by.is_some(),
        Role::Key(_) => options.key_columns.is_some(),
        Role::Notes | Role::Footnotes => options.footnotes.is_some(),
    }
}
