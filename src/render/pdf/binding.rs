//! Makes a file of some drawn pages, with their bookmarks and their numbers.

use chrono::{Datelike, NaiveDateTime, Timelike};
use pdf_writer::types::{NumberingStyle, PageMode};
use pdf_writer::writers::{Catalog, DocumentInfo, PageLabel};
use pdf_writer::{Date, Name, TextStr};

use super::navigation::{self, OutlineEntry};
use super::order::{Roots, Walker};
use super::{PdfWriter, Quire, file, tree};
use crate::Error;

/// What goes into one file.
pub(crate) struct Binding<'b> {
    /// They must have a page, and their fonts must have been embedded.
    pub quires: Vec<&'b Quire>,
    pub outline: &'b [OutlineEntry],
    /// The number by which a reader calls its first page.
    pub first_page: usize,
    pub created: Option<NaiveDateTime>,
}

impl PdfWriter {
    /// The last file, which takes less memory to make.
    pub(crate) fn finish(mut self, binding: &Binding) -> Result<Vec<u8>, Error> {
        let roots = self.write_roots(binding);
        file::assemble(&mut self.workshop.objects, &roots, false)
    }

    pub(crate) fn bind(&mut self, binding: &Binding) -> Result<Vec<u8>, Error> {
        let roots = self.write_roots(binding);
        file::assemble(&mut self.workshop.objects, &roots, true)
    }

    /// For each quire, the objects that a file must hold for it: a number for each, and its size.
    pub(crate) fn weigh(&mut self, quires: &[&Quire]) -> Vec<Vec<(usize, usize)>> {
        let objects = &mut self.workshop.objects;
        let pages: Vec<_> = quires.iter().flat_map(|quire| &quire.pages).collect();
        let branches = tree::write(&pages, objects);
        let mut walker =
            Walker::new(&objects.chunks, pages.iter().map(|page| page.id).chain(branches));
        let size = |object: usize| objects.chunks[object].as_ref().map_or(0, |chunk| chunk.len());
        let weigh = |quire: &&Quire| {
            let mut needed: Vec<_> =
                quire.pages.iter().flat_map(|page| walker.reach(page.id)).collect();
            needed.sort_unstable();
            needed.dedup();
            needed
                .into_iter()
                .map(|object| (object, size(object) + file::BYTES_PER_OBJECT))
                .collect()
        };
        quires.iter().map(weigh).collect()
    }

    fn write_roots(&mut self, binding: &Binding) -> Roots {
        let objects = &mut self.workshop.objects;
        let pages: Vec<_> = binding.quires.iter().flat_map(|quire| &quire.pages).collect();
        let branches = tree::write(&pages, objects);
        let outline = navigation::write_outline(binding.outline, objects);
        let catalog = objects.add(0, |chunk, id| {
            let mut catalog = chunk.indirect(id).start::<Catalog>();
            catalog.pages(branches[0]);
            if let Some(outline) = outline {
                catalog.outlines(outline).page_mode(PageMode::UseOutlines);
            }
            if binding.first_page > 1 {
                let mut labels = catalog.insert(Name(b"PageLabels")).dict();
                let mut ranges = labels.insert(Name(b"Nums")).array();
                let mut label = ranges.item(0).push().start::<PageLabel>();
                label.style(NumberingStyle::Arabic).offset(binding.first_page as i32);
            }
        });
        let info = objects.add(0, |chunk, id| {
            let mut info = chunk.indirect(id).start::<DocumentInfo>();
            info.producer(TextStr(concat!("rtfpage ", env!("CARGO_PKG_VERSION"))));
            if let Some(time) = binding.created {
                let [month, day, hour, minute, second] =
                    [time.month(), time.day(), time.hour(), time.minute(), time.second()]
                        .map(|part| part as u8);
                let date =
                    Date::new(time.year() as u16).month(month).day(day).hour(hour).minute(minute);
                info.creation_date(date.second(second).utc_offset_hour(0));
            }
        });
        let pages = pages.iter().map(|page| page.id).collect();
        Roots { catalog, info, pages, branches, outline }
    }
}
