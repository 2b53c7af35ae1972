//! The table of objects that EMF+ records define and then refer to.

use std::collections::BTreeMap;

use super::brush::read_brush;
use super::images::PlusImage;
use super::path::{PlusPath, read_region};
use super::pen::PlusPen;
use super::text::{PlusFont, StringFormat};
use crate::metafile::canvas::Canvas;
use crate::metafile::canvas::brush::Paint;
use crate::metafile::canvas::region::Region;
use crate::metafile::record_fields::RecordFields;

/// In an object's flags: it goes on in the next record.
const CONTINUES: u16 = 0x8000;
/// In a drawing record's flags: a colour stands in the place of a brush's number.
const HAS_COLOR: u16 = 0x8000;

enum PlusObject {
    Brush(Paint),
    Pen(PlusPen),
    Path(PlusPath),
    Region(Region),
    Image(PlusImage),
    Font(PlusFont),
    Format(StringFormat),
    Other,
}

/// An object's number is the low byte of a record's flags, or of a field.
#[derive(Default)]
pub(super) struct PlusObjects {
    table: BTreeMap<u8, PlusObject>,
    /// The type and number, and the bytes so far, of an object that spans records.
    unfinished: Option<(u16, Vec<u8>)>,
}

impl PlusObjects {
    pub fn define(
        &mut self,
        flags: u16,
        mut fields: RecordFields,
        canvas: &mut Canvas,
    ) -> Option<()> {
        let name = flags & !CONTINUES;
        // A damaged object must not leave an older one to be drawn in its place.
        self.table.remove(&(name as u8));
        let earlier = self.unfinished.take().filter(|earlier| earlier.0 == name);
        if flags & CONTINUES == 0 && earlier.is_none() {
            return self.read(name, fields, canvas);
        }
        let whole_size = if flags & CONTINUES == 0 { 0 } else { fields.usize()? };
        let mut bytes = earlier.map(|earlier| earlier.1).unwrap_or_default();
        bytes.extend(fields.0);
        if bytes.len() >= whole_size {
            return self.read(name, RecordFields(&bytes), canvas);
        }
        self.unfinished = Some((name, bytes));
        Some(())
    }

    fn read(&mut self, name: u16, mut fields: RecordFields, canvas: &mut Canvas) -> Option<()> {
        let fields = &mut fields;
        let object = match name >> 8 {
            1 => PlusObject::Brush(read_brush(fields, canvas)?),
            2 => PlusObject::Pen(PlusPen::read(fields, canvas)?),
            3 => PlusObject::Path(PlusPath::read(fields, canvas)?),
            4 => PlusObject::Region(read_region(fields, canvas)?),
            5 => PlusObject::Image(PlusImage::read(fields, canvas)?),
            6 => PlusObject::Font(PlusFont::read(fields, canvas)?),
            7 => PlusObject::Format(StringFormat::read(fields)?),
            _ => PlusObject::Other,
        };
        self.table.insert(name as u8, object);
        Some(())
    }

    fn get(&self, number: u16) -> Option<&PlusObject> {
        self.table.get(&(number as u8))
    }

    /// Reads the field that is a brush's number or a colour.
    pub fn paint(&self, flags: u16, fields: &mut RecordFields) -> Option<Paint> {
        if flags & HAS_COLOR != 0 {
            return fields.argb().map(Paint::Solid);
        }
        let PlusObject::Brush(paint) = self.get(fields.u32()? as u16)? else { return None };
        Some(paint.clone())
    }

    pub fn pen(&self, number: u16) -> Option<&PlusPen> {
        if let PlusObject::Pen(pen) = self.get(number)? { Some(pen) } else { None }
    }

    /// Each use of a path counts against the work limit, since it is copied.
    pub fn path(&self, number: u16, canvas: &mut Canvas) -> Option<&PlusPath> {
        let PlusObject::Path(path) = self.get(number)? else { return None };
        canvas.spend(path.outline.len()).then_some(path)
    }

    pub fn region(&self, number: u16) -> Option<&Region> {
        if let PlusObject::Region(region) = self.get(number)? { Some(region) } else { None }
    }

    pub fn image(&self, number: u16) -> Option<&PlusImage> {
        if let PlusObject::Image(image) = self.get(number)? { Some(image) } else { None }
    }

    pub fn font(&self, number: u16) -> Option<&PlusFont> {
        if let PlusObject::Font(font) = self.get(number)? { Some(font) } else { None }
    }

    pub fn format(&self, number: u32) -> Option<StringFormat> {
        let object = self.table.get(&number.try_into().ok()?)?;
        if let PlusObject::Format(format) = object { Some(*format) } else { None }
    }
}
