//! `pdf`: a file's pages as a PDF.

#[cfg(test)]
mod tests;

use std::time::{SystemTime, UNIX_EPOCH};

use chrono::NaiveDateTime;

use crate::glyphs::FontSupply;
use crate::layout::{DisplayList, Layout, Rules, time_from_unix_seconds};
use crate::render::{FileContents, PdfWriter};
use crate::rtf::document::Document;
use crate::{Diagnostic, Error, Fonts, Length, Options, Renderer, parallel};

/// Word prints a hairline a quarter of a point thick.
const THINNEST_RULE: Length = Length::twips(5);

/// How [`pdf`] writes. None of this moves a line or a page break.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct PdfOptions {
    /// What date and time fields show, and when the PDF says that it was made. With `None`, the
    /// fields show what the file last had in them, and the PDF has no date.
    pub time: Option<SystemTime>,
    /// How many seconds the time that fields show is ahead of UTC.
    pub utc_offset: i32,
    /// Embed only the glyphs that are used. FDA asks for all, except in its standard fonts.
    pub subset_fonts: bool,
    /// Draw only with the fonts of [`Options::fonts`] and PDF's standard fonts, so that the result
    /// is the same on every machine.
    pub no_installed_fonts: bool,
}

/// The result of [`pdf`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Pdf {
    /// The PDF file.
    pub bytes: Vec<u8>,
    /// How many pages it has.
    pub pages: usize,
    /// Notes and warnings. With no warning, everything is drawn.
    pub diagnostics: Vec<Diagnostic>,
}

/// Draws the pages of `source` as Word would print them. Of `options`, only the fonts count.
///
/// The file is drawn as it stands. To paginate it first, pass the result of [`crate::paginate`].
///
/// ```
/// let report = br"{\rtf1 Table 1\par}";
/// let pdf = rtfpage::pdf(report, &Default::default(), &rtfpage::PdfOptions::default())?;
/// assert!(pdf.pages == 1 && pdf.bytes.starts_with(b"%PDF-1.7"));
/// # Ok::<(), rtfpage::Error>(())
/// ```
///
/// # Errors
///
/// If `source` is not RTF, is cut short or is over a limit, or if a font to embed is damaged.
pub fn pdf(source: &[u8], options: &Options, pdf_options: &PdfOptions) -> Result<Pdf, Error> {
    let mut writer = PdfWriter::new(pdf_options.subset_fonts);
    // The document is dropped before the file is assembled, to lower the peak of memory.
    let (part, mut diagnostics) = {
        let find_fonts = || pdf_options.font_supply(&options.fonts);
        let (document, fonts) = parallel::both(source, || Document::read(source), find_fonts);
        let document = document?;
        let layout = printed(&document, &options.fonts)?;
        let (part, drawn) = writer.draw(pdf_options.pages(&layout), fonts, &|_| None);
        (part, [document.doubts.clone(), layout.doubts(), drawn].concat())
    };
    diagnostics.extend(writer.embed_fonts()?);
    let (outline, created) = (&part.outline[..], pdf_options.created());
    let bytes =
        writer.finish(&FileContents { parts: vec![&part], outline, first_page: 1, created })?;
    Ok(Pdf { bytes, pages: part.page_count(), diagnostics })
}

/// Word's layout of a document that is not too large to draw.
pub(super) fn printed<'d>(document: &'d Document<'d>, fonts: &Fonts) -> Result<Layout<'d>, Error> {
    let layout = Layout::new(document, fonts, Rules::of(Renderer::Word));
    layout.check_drawn_size()?;
    Ok(layout)
}

impl PdfOptions {
    pub(super) fn pages<'l>(
        &self,
        layout: &'l Layout,
    ) -> impl Iterator<Item = DisplayList<'l>> + use<'l> {
        layout.display_lists(self.time_at(self.utc_offset), THINNEST_RULE)
    }

    pub(super) fn font_supply(&self, fonts: &Fonts) -> FontSupply {
        FontSupply::new(fonts, !self.no_installed_fonts)
    }

    pub(super) fn created(&self) -> Option<NaiveDateTime> {
        self.time_at(0)
    }

    fn time_at(&self, utc_offset: i32) -> Option<NaiveDateTime> {
        let since = self.time?.duration_since(UNIX_EPOCH).unwrap_or_default();
        let seconds = i64::try_from(since.as_secs()).unwrap_or(i64::MAX);
        Some(time_from_unix_seconds(seconds.saturating_add(utc_offset.into())))
    }
}
