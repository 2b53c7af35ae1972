//! The body rows of one panel, over all its pages and BY groups.

use std::ops::Range;

use crate::model::{Link, Rows, Segment};

/// A body row of a panel, and what lies above it.
#[derive(Clone, Copy)]
pub(super) struct BodyRow {
    pub row: usize,
    /// It is the first row of the table or of a BY group.
    pub starts_afresh: bool,
    /// The rows go on here from the page before, or did until `--reflow` joined the two.
    pub opens_page: bool,
    /// See [`Segment::follows_stray_row`].
    pub follows_stray_row: bool,
}

/// The segments of one panel.
#[derive(Clone, Copy)]
pub(super) struct PanelBody<'a> {
    pub rows: Rows<'a>,
    pub segments: &'a [&'a Segment],
    pub columns: usize,
}

impl PanelBody<'_> {
    pub(super) fn all(self) -> impl Iterator<Item = BodyRow> {
        self.segments.iter().flat_map(move |segment| {
            let goes_on = segment.link >= Link::GoesOn;
            segment.body.clone().map(move |row| {
                let is_first = row == segment.body.start;
                let opens_page = (is_first && goes_on) || self.rows.follows_seam(row);
                let follows_stray_row = is_first && segment.follows_stray_row;
                BodyRow { row, starts_afresh: is_first && !goes_on, opens_page, follows_stray_row }
            })
        })
    }

    pub(super) fn blocks(self) -> Range<usize> {
        self.segments[0].body.start..self.segments[self.segments.len() - 1].body.end
    }
}
