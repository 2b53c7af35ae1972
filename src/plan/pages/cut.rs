//! A page break that rtfpage adds, and what is repeated on either side of it.

use std::ops::Range;
use std::sync::Arc;

use serde::Serialize;

use crate::model::{
    Evidence, Part, Refill, Role, Rows, Segment, Standing, TextEnd, continued_suffix,
};
use crate::rtf::document::{Document, Margin, PageKind};
use crate::{Options, TitlesIn};

/// A place where a page can end.
#[derive(Clone)]
pub(crate) struct Cut<'r> {
    /// The blank blocks between the two pages, which go. The next page starts at its end.
    pub dropped: Range<usize>,
    /// `None` between two parts.
    pub part: Option<&'r Part>,
    /// `None` outside a table.
    pub segment: Option<&'r Segment>,
    /// The segment under whose captions the next page starts.
    pub captioned: Option<&'r Segment>,
    pub repeats: Repeats,
    /// How sure a role must be for its lines to be repeated.
    pub needed: Standing,
    /// The key values to fill in on the next page. Shared, since all rows of a group have the same.
    pub refills: Arc<[Refill]>,
    pub reason: Reason,
}

/// How much there is room to repeat.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Repeats {
    Nothing,
    Headings,
    Everything,
}

/// Why a page ends where it does.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Reason {
    Author,
    Full,
    PageBy,
    BreakBefore,
    BreakAtRow,
    MaxRows,
    MaxLines,
    MaxGroups,
    KeepWithNext,
    KeepLabel,
    MinRows,
    KeepGroup,
    Balance,
    Panel,
}

impl Cut<'_> {
    /// The evidence for every role around the cut.
    fn evidence(&self) -> impl Iterator<Item = &Evidence> {
        let of_part = self.part.iter().flat_map(|part| &part.evidence);
        let captions = self.captioned.iter().flat_map(|segment| &segment.evidence);
        let captions = captions.filter(|evidence| evidence.role <= Role::Captions);
        let of_rows =
            self.segment.iter().flat_map(|s| s.evidence.iter().chain(s.outline.evidence()));
        of_part.chain(captions).chain(of_rows.filter(|evidence| evidence.role > Role::Captions))
    }

    /// Whether there is room to repeat a role, and its standing is high enough.
    fn writes(&self, role: Role) -> bool {
        let room = match role {
            Role::Key(_) => Repeats::Nothing,
            Role::Headings | Role::Labels => Repeats::Headings,
            _ => Repeats::Everything,
        };
        self.repeats >= room
            && self
                .evidence()
                .any(|evidence| evidence.role == role && evidence.standing >= self.needed)
    }

    fn blocks_of(&self, role: Role, blocks: Option<&Range<usize>>) -> Range<usize> {
        blocks.filter(|blocks| !blocks.is_empty() && self.writes(role)).cloned().unwrap_or(0..0)
    }

    /// The titles and then the captions with which the next page starts.
    pub(crate) fn repeated_titles(&self) -> [Range<usize>; 2] {
        [
            self.blocks_of(Role::Titles, self.part.map(|part| &part.titles)),
            self.blocks_of(Role::Captions, self.captioned.map(|segment| &segment.captions)),
        ]
    }

    pub(crate) fn repeated_headings(&self) -> Range<usize> {
        self.blocks_of(Role::Headings, self.segment.map(|segment| &segment.headings))
    }

    /// PROC TABULATE's row of class names, and how many of its cells are repeated.
    pub(crate) fn repeated_class_names(&self) -> Option<(usize, usize)> {
        self.segment?.outline.class_names.filter(|_| self.writes(Role::Headings))
    }

    /// The rows under the table's body. If they are blank they only draw its closing rule, and so
    /// are repeated even where notes are in doubt.
    pub(crate) fn repeated_foot(&self) -> Range<usize> {
        let has_notes = self.evidence().any(|evidence| evidence.role == Role::Notes);
        let segment = self.segment.filter(|_| self.repeats == Repeats::Everything);
        segment.filter(|_| !has_notes || self.writes(Role::Notes)).map_or(0..0, |s| s.foot.clone())
    }

    /// The table's own notes and then the footnotes with which the page ends.
    pub(crate) fn repeated_footnotes(&self) -> [Range<usize>; 2] {
        [
            self.blocks_of(Role::Notes, self.segment.map(|segment| &segment.notes)),
            self.blocks_of(Role::Footnotes, self.part.map(|part| &part.footnotes)),
        ]
    }

    /// Whether the page that it closes gets any footnote.
    pub(crate) fn has_footnotes(&self, document: &Document) -> bool {
        let mut blocks =
            self.repeated_foot().chain(self.repeated_footnotes().into_iter().flatten());
        blocks.any(|block| !Rows::of(document).is_blank(block))
    }

    fn open_labels(&self, options: &Options) -> impl Iterator<Item = usize> {
        let segment = self.segment.filter(|_| !options.no_continued);
        segment.into_iter().flat_map(|segment| segment.outline.labels_over(self.dropped.end))
    }

    /// The labels of the groups that are open, outermost first.
    pub(crate) fn repeated_labels(&self, options: &Options) -> Vec<usize> {
        let mut labels: Vec<usize> = self.open_labels(options).collect();
        if !labels.is_empty() && !self.writes(Role::Labels) {
            labels.clear();
        }
        labels.reverse();
        labels
    }

    /// Each role that has something to repeat at this cut, and whether that is done.
    pub(crate) fn due(&self, document: &Document, options: &Options) -> Vec<(Evidence, bool)> {
        let is_due = |evidence: &&Evidence| match evidence.role {
            Role::Labels if evidence.standing == Standing::InDoubt => !options.no_continued,
            Role::Labels => self.open_labels(options).next().is_some(),
            Role::Key(column) if evidence.standing >= self.needed => {
                self.refills.iter().any(|refill| refill.column == column)
            }
            Role::Key(column) => !Rows::of(document).is_filled(self.dropped.end, column),
            _ => true,
        };
        let is_written =
            |evidence: &Evidence| evidence.standing >= self.needed && self.writes(evidence.role);
        self.evidence().filter(is_due).map(|evidence| (*evidence, is_written(evidence))).collect()
    }

    /// Whether `--title-continued` goes to a title that `--titles-in body` moves out of the page
    /// header. A title such as "Table 14.1" wins, and the header's wins a tie.
    pub(crate) fn title_is_in_header(&self, document: &Document, options: &Options) -> bool {
        let section = &document.sections[document.section_of(self.dropped.end)];
        let header = section.story(Margin::Header, PageKind::Usual);
        let header = header.filter(|_| options.titles_in == TitlesIn::Body);
        let in_header = header.and_then(|story| TextEnd::of_header(document, story));
        let in_body = || self.title_in_body(document).is_some_and(|title| title.names_output);
        in_header.is_some_and(|title| title.names_output || !in_body())
    }

    fn title_in_body(&self, document: &Document) -> Option<TextEnd> {
        let [titles, captions] = self.repeated_titles();
        let in_table =
            self.segment.filter(|_| self.writes(Role::Headings)).map(|s| s.titles(document));
        let of_table = captions.chain(in_table.into_iter().flatten());
        let rows = Rows::of(document);
        TextEnd::of_title(rows, titles).or_else(|| TextEnd::of_title(rows, of_table))
    }

    /// Where in the body `--title-continued` goes, and what it adds there.
    pub(crate) fn continued_title(
        &self,
        document: &Document,
        options: &Options,
    ) -> Option<(TextEnd, String)> {
        let wording = options.title_continued.as_deref()?;
        let place = self.title_in_body(document);
        let place = place.filter(|_| !self.title_is_in_header(document, options))?;
        let text = Rows::of(document).text(place.block, place.cell);
        Some((place, continued_suffix(&text[..place.kept], wording, options)))
    }
}
