//! The finished report, which is all that a command reads.
//!
//! It has two sides. By page, it is [`Sheet`]s, [`Part`]s and [`Segment`]s, which `paginate` and
//! `check` need. Free of its pages, it is an [`Output`](content::Output) with tables and rows.
//!
//! | Term | Is |
//! |---|---|
//! | Sheet | What lies between two of the author's page breaks |
//! | Part | What a sheet has of one section |
//! | Panel | Some columns of a wide table, with all its rows. Most tables are one panel. |
//! | Segment | The rows of a panel that stand together in one part |
//! | Key | A column whose value is printed only on a group's first row: an ORDER variable |
//! | Stub | The leading columns, which name the rows |
//! | Spacer | A blank row, or one of underscores, between groups |
//!
//! Every range and position counts blocks of [`Document::body`](crate::rtf::document::Document).

pub(super) mod author_repeats;
pub(super) mod content;
pub(super) mod continued;
pub(super) mod grid;
pub(super) mod key_refill;
pub(crate) mod marked_notes;
pub(super) mod numbering;
pub(super) mod outline;
pub(super) mod part;
pub(super) mod segment;
pub(super) mod sheet;
pub(super) mod table;

use self::author_repeats::AuthorRepeats;
use self::numbering::Numbering;
use self::part::Part;
use self::segment::Segment;
use self::sheet::Sheet;
use self::table::LogicalTable;

#[derive(Clone)]
pub(crate) struct Report {
    pub sheets: Vec<Sheet>,
    pub tables: Vec<LogicalTable>,
    pub numbering: Numbering,
    pub author_repeats: AuthorRepeats,
}

impl Report {
    pub(crate) fn parts(&self) -> impl Iterator<Item = &Part> {
        self.sheets.iter().flat_map(|sheet| &sheet.parts)
    }

    pub(crate) fn segments(&self) -> impl Iterator<Item = &Segment> {
        self.parts().flat_map(|part| &part.segments)
    }

    /// The segment that has a block among its headings, rows or notes.
    pub(crate) fn segment_at(&self, block: usize) -> Option<&Segment> {
        let sheet =
            self.sheets.get(self.sheets.partition_point(|sheet| sheet.blocks.end <= block))?;
        let part =
            sheet.parts.get(sheet.parts.partition_point(|part| part.blocks().end <= block))?;
        let segment =
            part.segments.get(part.segments.partition_point(|above| above.end() <= block));
        segment.filter(|segment| segment.headings.start <= block)
    }
}
