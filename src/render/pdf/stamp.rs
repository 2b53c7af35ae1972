//! A page's number in a bundle, in the margin and clear of all that the page shows.

use super::canvas::{PdfCanvas, TextPlace};
use super::edges::REACH;
use super::findings::{Flaw, PageFlaws};
use super::tree::PageObject;
use super::{PdfWriter, Quire};
use crate::Diagnostic;
use crate::glyphs::TextFace;

// In points.
const SIZE: f64 = 9.0;
/// From the right edge of the paper.
const INSET: f64 = 54.0;
/// From the bottom or the top: FDA's margin, and the least that will do.
const EDGE: [f64; 2] = [27.0, 6.0];
const GAP: f64 = 2.0;

pub(crate) struct Stamp<'s> {
    pub face: &'s TextFace,
    /// For a page's position in its quire.
    pub text: &'s dyn Fn(usize) -> String,
}

impl PdfWriter {
    /// Stamps each page, in the place of any earlier stamp. The messages count the quire's pages.
    pub(crate) fn stamp(
        &mut self,
        quire: &mut Quire,
        Stamp { face, text }: Stamp,
    ) -> Vec<Diagnostic> {
        let mut found = PageFlaws::default();
        for (index, page) in quire.pages.iter_mut().enumerate() {
            let Some(baseline) = baseline(page) else {
                found.add(Flaw::NoRoomForStamp, index + 1);
                continue;
            };
            let text = text(index);
            let right = (f64::from(page.size[0]) - INSET).max(f64::from(page.size[0]) * 0.75);
            let size = SIZE.min((right - EDGE[1]).max(1.0) / face.ems(&text));
            let width = size * face.ems(&text);
            let transform = [1.0, 0.0, 0.0, 1.0, right - width, baseline];
            let place = TextPlace { transform, size, width, spacing: 0.0, color: [0; 3] };
            let (mut canvas, mut flaws) =
                (PdfCanvas::after(std::mem::take(&mut page.needs)), Vec::new());
            self.workshop.learn(face, &text);
            canvas.content.begin_text();
            self.workshop.show((face, &text), &place, &mut canvas, &mut flaws);
            canvas.content.end_text();
            flaws.into_iter().for_each(|flaw| found.add(flaw, index + 1));
            // A reader joins the two streams, so white space must part them.
            let (objects, bytes) =
                (&mut self.workshop.objects, [b"\n", canvas.content.as_bytes()].concat());
            let id = *page.stamp.get_or_insert_with(|| objects.reserve());
            objects.put(id, bytes.len(), |chunk| _ = chunk.stream(id, &bytes));
            page.needs = canvas.needs;
        }
        found.diagnostics()
    }
}

/// Under the lowest ink, or else over the highest, and as far from the edge as FDA asks if it can be.
fn baseline(page: &PageObject) -> Option<f64> {
    let ([highest, lowest], height) = (page.ink.map(f64::from), f64::from(page.size[1]));
    let [above, below] = REACH.map(|ems| ems * SIZE);
    let from_edge =
        |free: f64| Some((free - GAP - above - below).min(EDGE[0])).filter(|edge| *edge >= EDGE[1]);
    let at_foot = from_edge(lowest).map(|edge| edge + below);
    at_foot.or_else(|| Some(height - from_edge(height - highest)? - above))
}
