//! Turns display lists into a self-contained HTML page, or into a PDF, and a document into a DOCX.

mod docx;
mod drawing;
mod highlight;
mod html;
mod marked_page;
mod pdf;
mod svg;

use serde::Serialize;

pub use docx::in_text::Template;
pub(crate) use docx::in_text::{CaptionMarks, Look, Passage, Role, StyleSheet, write_in_text};
pub(crate) use docx::write_docx;
pub(crate) use highlight::{Highlight, HighlightKind, Highlights};
pub(crate) use html::escaped;
pub use html::write_html;
pub(crate) use marked_page::{MarkStyle, MarkedPage, PageMark};
pub(crate) use pdf::{DrawnPages, FileContents, Jump, LinkPlace, OutlineEntry, PdfWriter, Stamp};

use self::drawing::{Drawing, twips};
use crate::Error;
use crate::diagnostic::count;
use crate::layout::Layout;

/// The pages of one file, or of two side by side, ready for [`write_html`].
#[derive(Clone, Debug)]
pub struct Preview {
    status: PreviewStatus,
    verdict: String,
    /// A [`View`] as JSON, which is far smaller than the view itself.
    view: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum PreviewStatus {
    Same,
    Differs,
    Fits,
    Spills,
}

#[derive(Default, Serialize)]
struct View {
    sides: Vec<Drawing>,
    /// Counts such as the number of pages: each one's name, old value and new value.
    figures: Vec<(&'static str, usize, usize)>,
    stops: Vec<Stop>,
    /// Places that correspond: for each side, a page from 0 and a distance down it.
    links: Vec<[(usize, i32); 2]>,
}

/// A difference, as the reviewer's list shows it.
#[derive(Serialize)]
pub(crate) struct Stop {
    pub kind: &'static str,
    pub flag: Option<&'static str>,
    /// The row in words, or else what changed.
    pub caption: String,
    /// The column headers over a cell of a row that has words.
    pub column: Option<String>,
    /// For each side that has it, its place and its text.
    pub quotes: [Option<(String, String)>; 2],
}

/// One file, with its spills marked.
pub(crate) fn single(layout: &Layout) -> Result<Preview, Error> {
    layout.check_drawn_size()?;
    let pages = count(layout.pages().len(), "page");
    let (status, verdict) = match layout.pages().iter().filter(|page| page.spills()).count() {
        0 => (PreviewStatus::Fits, format!("{pages}, no spill")),
        spills => (PreviewStatus::Spills, format!("{pages}, {}", count(spills, "spill"))),
    };
    let view = View { sides: vec![Drawing::new(layout, &[])], ..View::default() };
    Ok(Preview::new(status, verdict, &view))
}

/// Two files side by side. `links` are body blocks that correspond.
pub(crate) fn pair(
    verdict: String,
    figures: Vec<(&'static str, usize, usize)>,
    stops: Vec<Stop>,
    sides: [(&Layout, &[Highlight]); 2],
    links: &[[usize; 2]],
) -> Preview {
    let draw = |side: usize| Drawing::new(sides[side].0, sides[side].1);
    let (old, new) = rayon::join(|| draw(0), || draw(1));
    let place =
        |side: usize, block| (sides[side].0.page_of(block), twips(sides[side].0.top(block)));
    let mut links = Vec::from_iter(links.iter().map(|[old, new]| [place(0, *old), place(1, *new)]));
    // One link wherever either file starts a page is enough to scroll by.
    links.dedup_by_key(|link| link.map(|(page, _)| page));
    let status = if stops.is_empty() { PreviewStatus::Same } else { PreviewStatus::Differs };
    Preview::new(status, verdict, &View { sides: vec![old, new], figures, stops, links })
}

impl Preview {
    /// What the page says first, such as `3 pages, 2 spills`.
    pub fn verdict(&self) -> &str {
        &self.verdict
    }

    /// An entry with no pages, for a file that has no counterpart or could not be read.
    /// It counts as a difference.
    pub fn not_compared(reason: &str) -> Self {
        Self::new(PreviewStatus::Differs, reason.into(), &View::default())
    }

    fn new(status: PreviewStatus, verdict: String, view: &View) -> Self {
        // A view holds nothing that JSON cannot express.
        Self { status, verdict, view: serde_json::to_string(view).unwrap_or_default() }
    }
}
