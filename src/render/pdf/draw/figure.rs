//! Draws a metafile's scene as a vector figure, whose text stays searchable.

use std::sync::Arc;

use pdf_writer::types::{LineCapStyle, LineJoinStyle};
use pdf_writer::{Content, Filter, Rect, Ref};
use rustc_hash::FxHashMap;

use super::canvas::{PdfCanvas, PdfMatrix, TextPlace, rounded};
use super::raster;
use crate::metafile::{
    FillRule, Graphic, LineCap, LineJoin, PathStep, Raster, Scene, SceneImage, SceneItem,
    SceneText, ShapeFill, ShapeStroke,
};
use crate::render::pdf::Resources;
use crate::render::pdf::flaws::Flaw;
use crate::render::pdf::objects::compress;

/// A letter whose advance is off its font's by more ems than this ends a word, or starts a new
/// label. Less is only the metafile's rounding to pixels.
const ROUNDING: f64 = 0.2;

/// Writes the scene as a drawing of the unit square, and tells what it lacks.
pub(super) fn write(scene: &Scene, resources: &mut Resources) -> (Ref, Vec<Flaw>) {
    let mut painter = FigurePainter { resources, flaws: Vec::new(), rasters: FxHashMap::default() };
    let mut canvas = PdfCanvas::new();
    for items in scene.items.chunk_by(|one, next| one.clip == next.clip) {
        canvas.apart(|canvas| {
            let clip_at = |position: Option<usize>| scene.clips.get(position?);
            for clip in std::iter::successors(clip_at(items[0].clip), |clip| clip_at(clip.within)) {
                trace(&clip.path, &mut canvas.content);
                match clip.rule {
                    FillRule::EvenOdd => canvas.content.clip_even_odd(),
                    FillRule::NonZero => canvas.content.clip_nonzero(),
                }
                .end_path();
            }
            items.iter().for_each(|item| painter.draw(item, canvas));
        });
    }
    let flaws = painter.flaws;
    let content = compress(&canvas.content.finish());
    let id = resources.objects.add(content.len(), |chunk, id| {
        let mut form = chunk.form_xobject(id, &content);
        form.filter(Filter::FlateDecode);
        form.bbox(Rect::new(0.0, 0.0, scene.width, scene.height));
        let [across, down] =
            [scene.width, scene.height].map(|side| rounded(1.0 / f64::from(side), 1e12));
        form.matrix([across, 0.0, 0.0, -down, 0.0, 1.0]);
        canvas.needs.write(form.resources());
    });
    (id, flaws)
}

struct FigurePainter<'w> {
    resources: &'w mut Resources,
    flaws: Vec<Flaw>,
    /// By their addresses; `None` for one that is damaged.
    rasters: FxHashMap<*const Raster, Option<Ref>>,
}

impl FigurePainter<'_> {
    fn draw(&mut self, item: &SceneItem, canvas: &mut PdfCanvas) {
        match &item.graphic {
            Graphic::Shape { path, fill, stroke } => {
                fill.iter().for_each(|paint| fill_path(path, paint, canvas));
                stroke.iter().for_each(|pen| stroke_path(path, pen, canvas));
            }
            Graphic::Text(text) => self.text(text, canvas),
            Graphic::Image(image) => self.image(image, canvas),
        }
    }

    fn text(&mut self, text: &SceneText, canvas: &mut PdfCanvas) {
        let (face, size) = (&text.font.face, f64::from(text.size));
        let [red, green, blue, opacity] = text.color;
        let [a, b, c, d, e, f] = text.transform.map(f64::from);
        self.resources.register(face, &text.text);
        canvas.set_opacity(opacity);
        // Imitated bold is drawn with an outline, which must not be dashed.
        canvas.content.set_dash_pattern([], 0.0).begin_text();
        let (mut start, mut left, mut width) = (0, 0.0, 0.0);
        for ((at, letter), advance) in text.text.char_indices().zip(&text.advances) {
            let (end, advance) = (at + letter.len_utf8(), f64::from(*advance));
            let font_advance = f64::from(face.glyph(letter).advance) / 2048.0 * size;
            if end < text.text.len() && (advance - font_advance).abs() <= ROUNDING * size {
                width += advance;
                continue;
            }
            let transform = [a, b, -c, -d, e + a * left, f + b * left];
            let place = TextPlace {
                transform,
                size,
                width: width + font_advance,
                spacing: 0.0,
                color: [red, green, blue],
            };
            self.resources.show((face, &text.text[start..end]), &place, canvas, &mut self.flaws);
            (start, left, width) = (end, left + width + advance, 0.0);
        }
        canvas.content.end_text();
    }

    fn image(&mut self, image: &SceneImage, canvas: &mut PdfCanvas) {
        let objects = &mut self.resources.objects;
        let id = self.rasters.entry(Arc::as_ptr(&image.raster)).or_insert_with(|| {
            match &*image.raster {
                Raster::Png(file) => raster::png(file, objects),
                Raster::Jpeg(file) => raster::jpeg(file, objects),
                Raster::Pixels { width, height, pixels } => {
                    Some(raster::pixels(*width, *height, pixels, objects))
                }
            }
        });
        let Some(id) = *id else {
            return Flaw::NotDrawn("a damaged bitmap in a figure".into()).add_to(&mut self.flaws);
        };
        // PDF has an image's first row at the top of a square whose y runs upwards.
        let [a, b, c, d, e, f]: PdfMatrix = image.transform.map(f64::from);
        canvas.set_opacity(u8::MAX);
        canvas.picture(id, [a, b, -c, -d, e + c, f + d]);
    }
}

fn fill_path(path: &[PathStep], fill: &ShapeFill, canvas: &mut PdfCanvas) {
    let [red, green, blue, opacity] = fill.color;
    canvas.set_opacity(opacity);
    canvas.fill_with([red, green, blue]);
    trace(path, &mut canvas.content);
    match fill.rule {
        FillRule::EvenOdd => canvas.content.fill_even_odd(),
        FillRule::NonZero => canvas.content.fill_nonzero(),
    };
}

fn stroke_path(path: &[PathStep], stroke: &ShapeStroke, canvas: &mut PdfCanvas) {
    let [red, green, blue, opacity] = stroke.color;
    canvas.set_opacity(opacity);
    canvas.stroke_with([red, green, blue], stroke.width.into());
    let content = &mut canvas.content;
    content.set_line_cap(match stroke.cap {
        LineCap::Butt => LineCapStyle::ButtCap,
        LineCap::Round => LineCapStyle::RoundCap,
        LineCap::Square => LineCapStyle::ProjectingSquareCap,
    });
    content.set_line_join(match stroke.join {
        LineJoin::Miter => LineJoinStyle::MiterJoin,
        LineJoin::Round => LineJoinStyle::RoundJoin,
        LineJoin::Bevel => LineJoinStyle::BevelJoin,
    });
    content.set_miter_limit(number(stroke.miter_limit));
    // Dashes that are all 0 once rounded would be an error.
    let has_dashes = stroke.dashes.iter().any(|dash| number(*dash) > 0.0);
    let dashes = stroke.dashes.iter().filter(|_| has_dashes).map(|dash| number(*dash));
    content.set_dash_pattern(dashes, if has_dashes { number(stroke.dash_offset) } else { 0.0 });
    trace(path, content);
    content.stroke();
}

fn trace(path: &[PathStep], content: &mut Content) {
    for step in path {
        match *step {
            PathStep::Move([x, y]) => content.move_to(number(x), number(y)),
            PathStep::Line([x, y]) => content.line_to(number(x), number(y)),
            PathStep::Curve(points) => {
                let [[x1, y1], [x2, y2], [x, y]] = points.map(|point| point.map(number));
                content.cubic_to(x1, y1, x2, y2, x, y)
            }
            PathStep::Close => content.close_path(),
        };
    }
}

/// Finer than on a page, since a figure may be enlarged.
fn number(value: f32) -> f32 {
    rounded(value.into(), 1e3)
}
