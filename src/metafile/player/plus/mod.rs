//! Plays EMF+ records. This file keeps the state: transforms, clips and their saved copies.

mod brush;
mod images;
mod objects;
mod path;
mod pen;
mod record;
mod shapes;
mod text;

use self::objects::PlusObjects;
pub(super) use self::record::PlusRecord;
use crate::metafile::Point;
use crate::metafile::canvas::Canvas;
use crate::metafile::canvas::region::{Clipping, Combination, Region};
use crate::metafile::geometry::affine::Affine;
use crate::metafile::record_fields::RecordFields;

const MOST_SAVED: usize = 1_024;
/// In a record's flags: the new transform comes after the old.
const APPENDS: u16 = 0x2000;

pub(super) struct PlusPlayer {
    state: PlusState,
    /// With the number by which a record will ask for each.
    saved: Vec<(u32, PlusState)>,
    objects: PlusObjects,
    device_to_scene: Affine,
    pixels_per_inch: Point,
    lets_gdi_draw: bool,
}

#[derive(Clone)]
struct PlusState {
    world: Affine,
    page: Affine,
    /// From the innermost container to the device.
    container: Affine,
    clipping: Clipping,
}

impl PlusPlayer {
    pub fn new(device_to_scene: Affine) -> Self {
        let none = Affine::IDENTITY;
        let clipping = Clipping::default();
        Self {
            state: PlusState { world: none, page: none, container: none, clipping },
            saved: Vec::new(),
            objects: PlusObjects::default(),
            device_to_scene,
            pixels_per_inch: [96.0; 2],
            lets_gdi_draw: true,
        }
    }

    /// Once EMF+ has begun, GDI records count only straight after its `GetDC`. The others are a
    /// second copy of the figure, for older programs.
    pub fn lets_gdi_draw(&self) -> bool {
        self.lets_gdi_draw
    }

    /// Plays the records of one comment.
    pub fn play(&mut self, mut records: RecordFields, canvas: &mut Canvas) {
        while !records.0.is_empty() && canvas.spend(1) {
            let Some((number, flags, fields)) = next_record(&mut records) else {
                return canvas.note_unplayed("damaged EMF+ records");
            };
            let kind = PlusRecord::of(number.into());
            self.lets_gdi_draw = kind == Some(PlusRecord::GetDc);
            let Some(kind) = kind else {
                canvas.note_unplayed("an EMF+ record of unknown type");
                continue;
            };
            if self.record(kind, flags, fields, canvas).is_none() && canvas.spend(0) {
                canvas.note_unplayed(&format!("a damaged EMF+ {kind:?} record"));
            }
        }
    }

    fn record(
        &mut self,
        kind: PlusRecord,
        flags: u16,
        mut fields: RecordFields,
        canvas: &mut Canvas,
    ) -> Option<()> {
        use PlusRecord::*;
        match kind {
            Header => {
                let stated = fields.skip(8)?.long_point()?;
                self.pixels_per_inch = stated.map(|dots| if dots > 0.0 { dots } else { 96.0 });
            }
            Object => self.objects.define(flags, fields, canvas)?,
            Save | BeginContainer | BeginContainerNoParams => {
                self.save(kind, flags, fields, canvas)?
            }
            Restore | EndContainer => {
                let number = fields.u32()?;
                // GDI+ ignores a number that it does not know.
                if let Some(position) = self.saved.iter().rposition(|saved| saved.0 == number) {
                    self.state = self.saved.drain(position..).next()?.1;
                }
            }
            SetWorldTransform => self.state.world = fields.affine()?,
            ResetWorldTransform => self.state.world = Affine::IDENTITY,
            MultiplyWorldTransform => self.transform(flags, fields.affine()?),
            TranslateWorldTransform => self.transform(flags, Affine::shift(fields.float_point()?)),
            ScaleWorldTransform => self.transform(flags, Affine::scale(fields.float_point()?)),
            RotateWorldTransform => self.transform(flags, Affine::turn(fields.float()?)),
            SetPageTransform => {
                let scale = Affine::scale([fields.float()?; 2]);
                self.state.page = scale.then(self.unit((flags & 0xff).into()));
            }
            ResetClip | SetClipRect | SetClipPath | SetClipRegion => {
                self.set_clip(kind, flags, fields, canvas)?;
            }
            OffsetClip => {
                let by = self.world_to_scene().vector(fields.float_point()?);
                self.state.clipping.shift(by, canvas);
            }
            Clear | FillRects | FillPolygon | FillEllipse | FillPie | FillRegion | FillPath
            | FillClosedCurve => self.fill(kind, flags, fields, canvas)?,
            DrawRects | DrawLines | DrawEllipse | DrawPie | DrawArc | DrawPath
            | DrawClosedCurve | DrawCurve | DrawBeziers => {
                self.stroke(kind, flags, fields, canvas)?
            }
            DrawImage | DrawImagePoints => self.image(kind, flags, fields, canvas)?,
            DrawString => self.string(flags, fields, canvas)?,
            DrawDriverString => self.driver_string(flags, fields, canvas)?,
            // These draw nothing, or say only how to make pixels.
            EndOfFile
            | Comment
            | GetDc
            | SetRenderingOrigin
            | SetAntiAliasMode
            | SetTextRenderingHint
            | SetTextContrast
            | SetInterpolationMode
            | SetPixelOffsetMode
            | SetCompositingMode
            | SetCompositingQuality => {}
            MultiFormatStart | MultiFormatSection | MultiFormatEnd | StrokeFillPath
            | SerializableObject | SetTsGraphics | SetTsClip => {
                canvas.note_unplayed(&format!("the EMF+ record {kind:?}"));
            }
        }
        Some(())
    }

    fn world_to_scene(&self) -> Affine {
        let PlusState { world, page, container, .. } = self.state;
        world.then(page).then(container).then(self.device_to_scene)
    }

    fn clip(&self) -> &Region {
        &self.state.clipping.both
    }

    /// From a unit of measure to pixels.
    fn unit(&self, unit: u32) -> Affine {
        let per_inch = match unit {
            3 => 72.0,
            4 => 1.0,
            5 => 300.0,
            6 => 25.4,
            _ => return Affine::IDENTITY,
        };
        Affine::scale(self.pixels_per_inch.map(|pixels| pixels / per_inch))
    }

    fn transform(&mut self, flags: u16, by: Affine) {
        let world = &mut self.state.world;
        *world = if flags & APPENDS == 0 { by.then(*world) } else { world.then(by) };
    }

    fn save(
        &mut self,
        kind: PlusRecord,
        flags: u16,
        mut fields: RecordFields,
        canvas: &mut Canvas,
    ) -> Option<()> {
        let mut inner = Affine::IDENTITY;
        if kind == PlusRecord::BeginContainer {
            let (place, source) = (fields.float_area()?, fields.float_area()?);
            let source = Affine::onto(source).then(self.unit((flags & 0xff).into()));
            inner = source.inverse()?.then(Affine::onto(place));
        }
        if self.saved.len() == MOST_SAVED {
            canvas.note_unplayed("states saved too deeply");
            self.saved.drain(..MOST_SAVED / 2);
        }
        self.saved.push((fields.u32()?, self.state.clone()));
        if kind != PlusRecord::Save {
            let state = &mut self.state;
            state.container = inner.then(state.world).then(state.page).then(state.container);
            (state.world, state.page) = (Affine::IDENTITY, Affine::IDENTITY);
            state.clipping.nest();
        }
        Some(())
    }

    fn set_clip(
        &mut self,
        kind: PlusRecord,
        flags: u16,
        mut fields: RecordFields,
        canvas: &mut Canvas,
    ) -> Option<()> {
        let (to_scene, how) = (self.world_to_scene(), combination((flags >> 8 & 0xf).into()));
        let (how, region) = match kind {
            PlusRecord::SetClipRect => {
                (how?, Region::rectangles(&[fields.float_area()?], to_scene))
            }
            PlusRecord::SetClipPath => {
                let path = self.objects.path(flags, canvas)?;
                (how?, Region::new(path.outline.through(to_scene), path.rule))
            }
            PlusRecord::SetClipRegion => {
                (how?, self.objects.region(flags)?.through(to_scene, canvas))
            }
            _ => (Combination::Replace, Region::default()),
        };
        self.state.clipping.combine(how, &region, canvas);
        Some(())
    }
}

/// A record's type, flags and data.
fn next_record<'b>(records: &mut RecordFields<'b>) -> Option<(u16, u16, RecordFields<'b>)> {
    let (kind, flags, size) = (records.u16()?, records.u16()?, records.usize()?);
    Some((kind, flags, RecordFields(records.skip(4)?.take(size.checked_sub(12)?)?)))
}

fn combination(mode: u32) -> Option<Combination> {
    use Combination::*;
    [Replace, Intersect, Union, Xor, Exclude, Complement].get(mode as usize).copied()
}
