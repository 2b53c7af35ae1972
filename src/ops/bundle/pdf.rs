//! Writes a bundle as one PDF, or as several volumes. The outputs are drawn once; the contents and
//! the stamps follow when the page numbers are known.

use std::ops::{Range, RangeInclusive};

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::contents::{Contents, bookmark_text, without_markup};
use super::volumes::{PageMap, split};
use super::{Bundle, BundleError, BundleItem, BundleOptions, ItemPages, Volume, sources};
use crate::edit::start_bookmark;
use crate::ops::pdf::printed;
use crate::render::{DrawnPages, FileContents, Jump, OutlineEntry, PdfWriter, Stamp};
use crate::rtf::document::Document;
use crate::{Diagnostic, Error};

/// How many outputs are read and laid out in parallel.
const WINDOW: usize = 16;

struct PdfBundler<'b> {
    outputs: &'b [BundleItem],
    options: &'b BundleOptions,
    contents: Contents<'b>,
    writer: PdfWriter,
    /// The cover, if there is one, and then the outputs.
    parts: Vec<DrawnPages>,
    /// 1 if there is a cover, and otherwise 0.
    covers: usize,
}

/// A bundle whose pages are all drawn and numbered, and not yet written to files.
struct Draft {
    map: PageMap,
    /// The contents and the bookmarks of each volume.
    fronts: Vec<(DrawnPages, Vec<OutlineEntry>)>,
    of_contents: Vec<Diagnostic>,
    /// The messages from stamping each of the bundler's parts.
    of_stamps: Vec<Vec<Diagnostic>>,
}

pub(super) fn write(
    outputs: &[BundleItem],
    options: &BundleOptions,
    progress: &mut dyn FnMut(),
) -> Result<Bundle, BundleError> {
    let (mut writer, mut drawn) = (PdfWriter::new(options.pdf.subset_fonts), Vec::new());
    let (sources, covers) = (sources(outputs, options), usize::from(options.cover.is_some()));
    for window in sources.chunks(WINDOW) {
        let documents =
            window.par_iter().map(|(output, blame)| Document::read(&output.rtf).map_err(blame));
        let documents = documents.collect::<Vec<_>>().into_iter().collect::<Result<Vec<_>, _>>()?;
        let layouts = documents
            .par_iter()
            .zip(window)
            .map(|(document, (output, blame))| printed(document, &output.fonts).map_err(blame));
        for ((layout, document), (output, _)) in
            layouts.collect::<Vec<_>>().into_iter().zip(&documents).zip(window)
        {
            let (layout, fonts) = (layout?, options.pdf.font_supply(&output.fonts));
            let (part, of_drawing) = writer.draw(options.pdf.pages(&layout), fonts, &|_| None);
            drawn.push((part, [document.doubts.clone(), layout.doubts(), of_drawing].concat()));
            if drawn.len() > covers {
                progress();
            }
        }
    }
    let (parts, of_drawing): (_, Vec<_>) = drawn.into_iter().unzip();
    let bundler = PdfBundler {
        outputs,
        options,
        contents: Contents::new(outputs, options),
        writer,
        parts,
        covers,
    };
    bundler.finish(of_drawing).map_err(BundleError::Whole)
}

impl PdfBundler<'_> {
    /// `of_drawing` has the messages from drawing each part.
    fn finish(mut self, of_drawing: Vec<Vec<Diagnostic>>) -> Result<Bundle, Error> {
        let (limit, mut runs) = (self.options.max_size.unwrap_or(usize::MAX), Vec::new());
        runs.push(0..self.outputs.len());
        let mut draft = self.draft(&runs)?;
        let mut of_fonts = self.writer.embed_fonts()?;
        let mut weights = Vec::new();
        if self.options.max_size.is_some() {
            weights = self
                .writer
                .weigh(&self.parts.iter().chain([&draft.fronts[0].0]).collect::<Vec<_>>());
        }
        // The size estimates leave out the bookmarks, so a volume may turn out too large and be
        // split again.
        let mut room = limit;
        let files = loop {
            if let Some((contents, parts)) = weights.split_last() {
                let better = split(&parts[..self.covers], contents, &parts[self.covers..], room);
                if better != runs {
                    (draft, runs) = (self.draft(&better)?, better);
                    of_fonts = self.writer.embed_fonts()?;
                }
            }
            let files = self.bind(&runs, &draft)?;
            let divisible = files.iter().zip(&runs).filter(|(_, run)| run.len() > 1);
            match divisible.map(|(file, _)| file.len().saturating_sub(limit)).max() {
                Some(excess @ 1..) => {
                    room = room.saturating_sub(excess.max(limit - room).max(limit / 200))
                }
                _ => break files,
            }
        };
        let cover = self.parts[..self.covers].iter().map(|cover| (0, 1..=cover.page_count()));
        let places =
            cover.chain(draft.map.outputs).zip(of_drawing.into_iter().zip(draft.of_stamps));
        let placed = places.map(|((volume, pages), (drawn, stamped))| ItemPages {
            volume,
            pages,
            diagnostics: [drawn, stamped].concat(),
        });
        let mut placed: Vec<_> = placed.collect();
        for (file, run) in files.iter().zip(&runs).filter(|(file, _)| file.len() > limit) {
            placed[self.covers + run.start].diagnostics.push(Diagnostic::warning(
                "volume-too-large",
                format!("with the contents and the fonts it takes {} bytes, so its volume is over --max-size", file.len()),
                "Raise --max-size, give --subset-fonts, or split the output.",
            ));
        }
        let volumes =
            files.into_iter().zip(draft.map.volumes).map(|(bytes, pages)| Volume { bytes, pages });
        Ok(Bundle::new(
            volumes.collect(),
            placed,
            self.options,
            [draft.of_contents, of_fonts].concat(),
        ))
    }

    fn bind(&mut self, runs: &[Range<usize>], draft: &Draft) -> Result<Vec<Vec<u8>>, Error> {
        let (cover, outputs) = self.parts.split_at(self.covers);
        let (created, mut files) = (self.options.pdf.created(), Vec::new());
        for ((run, (contents, outline)), pages) in
            runs.iter().zip(&draft.fronts).zip(&draft.map.volumes)
        {
            let front = cover.iter().filter(|_| run.start == 0).chain([contents]);
            let (parts, first_page) =
                (front.chain(&outputs[run.clone()]).collect(), *pages.start());
            files.push(self.writer.bind(&FileContents { parts, outline, first_page, created })?);
        }
        Ok(files)
    }

    fn draft(&mut self, runs: &[Range<usize>]) -> Result<Draft, Error> {
        let counts: Vec<usize> = self.parts.iter().map(DrawnPages::page_count).collect();
        let (cover, mut front) = (counts[..self.covers].iter().sum(), 1);
        let fonts = &self.outputs[0].fonts;
        // The contents' length moves the page numbers, which can lengthen the contents. Repeat
        // until stable.
        let map = loop {
            let map = PageMap::new(runs, cover, front, &counts[self.covers..]);
            let needed =
                printed(&Document::read(&self.contents_of(&map, 0))?, fonts)?.pages().len();
            if needed <= front {
                break map;
            }
            front = needed;
        };
        let (mut fronts, mut of_contents) = (Vec::new(), Vec::new());
        for (volume, run) in runs.iter().enumerate() {
            let (source, jumps) = (self.contents_of(&map, volume), self.jumps(&map, volume));
            let document = Document::read(&source)?;
            let layout = printed(&document, fonts)?;
            if layout.pages().len() != front {
                return Err(Error::unverified("the pages in the contents do not settle"));
            }
            let by_name: FxHashMap<_, _> =
                (1..).map(|number| start_bookmark(number).to_uppercase()).zip(&jumps).collect();
            let (lists, supply) =
                (self.options.pdf.pages(&layout), self.options.pdf.font_supply(fonts));
            let (mut part, of_drawing) =
                self.writer.draw(lists, supply, &|name| by_name.get(name).copied().cloned());
            let first = map.outputs[run.start].1.start() - front;
            let stamped = stamp(
                &mut self.writer,
                &mut part,
                (self.options, &self.contents),
                [first, map.total()],
            );
            of_contents = [of_drawing, stamped].concat();
            let outline = self.outline(&part, jumps);
            fronts.push((part, outline));
        }
        of_contents.iter_mut().for_each(|found| found.message.insert_str(0, "in the contents, "));
        let firsts = std::iter::repeat_n(1, self.covers).chain(map.starts());
        let stamp = |(part, first)| {
            stamp(&mut self.writer, part, (self.options, &self.contents), [first, map.total()])
        };
        let of_stamps = self.parts.iter_mut().zip(firsts).map(stamp).collect();
        Ok(Draft { map, fronts, of_contents, of_stamps })
    }

    fn contents_of(&self, map: &PageMap, volume: usize) -> Vec<u8> {
        let (pages, count) = (&map.volumes[volume], map.volumes.len());
        let line =
            format!("Volume {} of {count}: pages {} to {}", volume + 1, pages.start(), pages.end());
        self.contents.rtf((count > 1).then_some(&line), &map.starts())
    }

    /// The link from volume `from` to each output.
    fn jumps(&self, map: &PageMap, from: usize) -> Vec<Jump> {
        let places = map.outputs.iter().zip(&self.parts[self.covers..]);
        let jump = |((volume, pages), part): (&(usize, RangeInclusive<usize>), &DrawnPages)| {
            part.start().filter(|_| *volume == from).unwrap_or_else(|| Jump::ToVolume {
                file: format!("{}-{}.pdf", self.options.volume_stem, volume + 1),
                page: pages.start() - map.volumes[*volume].start(),
            })
        };
        places.map(jump).collect()
    }

    /// The PDF's bookmarks: one for the contents, and then one for each of their entries.
    fn outline(&self, contents: &DrawnPages, jumps: Vec<Jump>) -> Vec<OutlineEntry> {
        let entry = |title, level, jump| OutlineEntry { title, level, jump };
        let mut outline = Vec::from_iter(
            contents.start().map(|jump| entry(without_markup(self.contents.title), 1, jump)),
        );
        for ((output, heading), jump) in self.contents.entries().zip(jumps) {
            outline.extend(heading.map(|heading| entry(without_markup(heading), 1, jump.clone())));
            outline.push(entry(
                bookmark_text(output),
                1 + u8::from(!output.section.trim().is_empty()),
                jump,
            ));
        }
        outline
    }
}

/// Stamps a part's pages, if the options ask for that. It starts on page `first` of `total`.
fn stamp(
    writer: &mut PdfWriter,
    part: &mut DrawnPages,
    (options, contents): (&BundleOptions, &Contents),
    [first, total]: [usize; 2],
) -> Vec<Diagnostic> {
    let Some(pattern) = &options.stamp else { return Vec::new() };
    let pattern = with_number(&pattern.replace(char::is_control, " "), "{pages}", total);
    let text = |index: usize| with_number(&pattern, "{page}", first + index);
    writer.stamp(part, Stamp { face: &contents.face, text: &text })
}

/// `name` may be in any letter case.
fn with_number(text: &str, name: &str, number: usize) -> String {
    let (mut filled, mut kept_from) = (String::new(), 0);
    for (start, _) in text.to_ascii_lowercase().match_indices(name) {
        filled.extend([&text[kept_from..start], &number.to_string()]);
        kept_from = start + name.len();
    }
    filled + &text[kept_from..]
}
