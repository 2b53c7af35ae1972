//! Draws one display list. PDF counts from the bottom of the paper, and the list from the top.

use super::canvas::{PdfCanvas, TextPlace, coordinate};
use super::margins;
use crate::Length;
use crate::layout::{Course, DisplayList, Image, Rectangle, Rgb, Stroke};
use crate::render::pdf::Resources;
use crate::render::pdf::flaws::Flaw;

const BLACK: Rgb = [0; 3];
/// The colour of the box around what cannot be drawn.
const ALARM: Rgb = [200, 0, 0];

pub(crate) fn draw(list: &DisplayList, resources: &Resources) -> (PdfCanvas, Vec<Flaw>) {
    let mut page = PagePainter { canvas: PdfCanvas::new(), height: list.height, flaws: Vec::new() };
    // One path for each colour, since a reader shows seams between shapes that are filled apart.
    for fills in list.fills.chunk_by(|one, next| one.color == next.color) {
        page.canvas.fill_with(fills[0].color);
        fills.iter().for_each(|fill| page.trace(fill.area));
        page.canvas.content.fill_nonzero();
    }
    let pen = |stroke: &Stroke| (stroke.color, stroke.width, stroke.dashes);
    list.strokes.chunk_by(|one, next| pen(one) == pen(next)).for_each(|alike| page.stroke(alike));
    list.images.iter().for_each(|image| page.image(image, resources));
    page.canvas.content.begin_text();
    for text in &list.texts {
        let (look, [x, y]) = (text.look, page.point(text.left, text.baseline));
        let place = TextPlace {
            transform: [1.0, 0.0, 0.0, 1.0, x.into(), y.into()],
            size: look.size.points(),
            width: text.width.points(),
            spacing: look.letter_spacing.points(),
            color: look.color.unwrap_or(BLACK),
        };
        resources.show((look.face, &text.text), &place, &mut page.canvas, &mut page.flaws);
    }
    page.canvas.content.end_text();
    page.flaws.extend(list.omissions.iter().map(|omission| Flaw::NotDrawn(omission.what.clone())));
    margins::check(list, &mut page.flaws);
    (page.canvas, page.flaws)
}

struct PagePainter {
    canvas: PdfCanvas,
    height: Length,
    flaws: Vec<Flaw>,
}

impl PagePainter {
    fn point(&self, x: Length, y: Length) -> [f32; 2] {
        [x, self.height - y].map(|length| coordinate(length.points()))
    }

    fn trace(&mut self, area: Rectangle) {
        let [x, y, width, height] = bounds(area, self.height);
        self.canvas.content.rect(x, y, width, height);
    }

    /// Draws lines that share a width, colour and dashes, as one path.
    fn stroke(&mut self, alike: &[Stroke]) {
        let Stroke { color, width, dashes, .. } = alike[0];
        self.canvas.stroke_with(color, width.points());
        let dashes = dashes.map(|dashes| dashes.map(|dash| coordinate(dash.points()).max(0.01)));
        if let Some(dashes) = dashes {
            self.canvas.content.set_dash_pattern(dashes, 0.0);
        }
        for stroke in alike {
            let [[x, y], [to_x, to_y]] = match stroke.course {
                Course::Across { y, left, right } => [self.point(left, y), self.point(right, y)],
                Course::Down { x, top, bottom } => [self.point(x, top), self.point(x, bottom)],
                Course::Slant { from, to } => [from, to].map(|[x, y]| self.point(x, y)),
            };
            self.canvas.content.move_to(x, y).line_to(to_x, to_y);
        }
        self.canvas.content.stroke();
        if dashes.is_some() {
            self.canvas.content.set_dash_pattern([], 0.0);
        }
    }

    fn image(&mut self, image: &Image, resources: &Resources) {
        let [left, bottom, width, height] = bounds(image.area, self.height);
        let whole = bounds(image.whole, self.height).map(f64::from);
        let Some(picture) = resources.picture(image) else { return };
        // A picture with no width or height makes some readers give up on the page.
        if let Some(id) = picture.id.filter(|_| whole[2] > 0.0 && whole[3] > 0.0) {
            self.canvas.apart(|canvas| {
                canvas.content.rect(left, bottom, width, height).clip_nonzero().end_path();
                canvas.picture(id, [whole[2], 0.0, 0.0, whole[3], whole[0], whole[1]]);
            });
        }
        if picture.flaws.iter().any(|flaw| matches!(flaw, Flaw::NotDrawn(_))) {
            self.canvas.stroke_with(ALARM, 1.0);
            self.canvas.content.rect(left, bottom, width.max(6.0), height.max(6.0)).stroke();
        }
        self.flaws.extend(picture.flaws.iter().cloned());
    }
}

/// Left, bottom, width and height, on paper of this height. Areas that meet still do so.
pub(crate) fn bounds(area: Rectangle, paper: Length) -> [f32; 4] {
    let [left, bottom, right, top] =
        [area.left, paper - area.bottom(), area.right(), paper - area.top]
            .map(|side| f64::from(coordinate(side.points())));
    [left, bottom, right - left, top - bottom].map(coordinate)
}
