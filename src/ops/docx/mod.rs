//! `docx`: a file as a Word document with the same pages, or as in-text tables.

mod in_text;

use crate::layout::{Layout, Rules};
use crate::render::write_docx;
use crate::rtf::document::Document;
use crate::{Diagnostic, Error, Options, Renderer, Template, verify};

/// How [`docx`] writes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct DocxOptions {
    /// Write each table once, free of its pages, to be pasted into a report. The other fields count
    /// only with this, and so do the options for structure.
    pub in_text: bool,
    /// Let Word number the captions, and name each output's own number in a note.
    pub number_captions: bool,
    /// What that note names if the output has no number, such as its file.
    pub name: Option<String>,
    /// Take the paper and the styles from this, and not from the report.
    pub template: Option<Template>,
}

/// The result of [`docx`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Docx {
    /// The DOCX file.
    pub bytes: Vec<u8>,
    /// How many pages it has in Word's layout.
    pub pages: usize,
    /// Notes and warnings. With no warning, everything is carried over.
    pub diagnostics: Vec<Diagnostic>,
}

/// Writes `source` as a Word document with the same tables, sections and page breaks, and reads that
/// back before it is returned. Of `options`, the fonts count.
///
/// The file is converted as it stands. To paginate it first, pass the result of [`crate::paginate`].
///
/// ```
/// let report = br"{\rtf1 Table 1\par}";
/// let docx = rtfpage::docx(report, &Default::default(), &rtfpage::DocxOptions::default())?;
/// assert!(docx.pages == 1 && docx.bytes.starts_with(b"PK"));
/// # Ok::<(), rtfpage::Error>(())
/// ```
///
/// # Errors
///
/// If `source` is not RTF, is cut short or is over a limit, or if the result fails verification.
pub fn docx(source: &[u8], options: &Options, docx_options: &DocxOptions) -> Result<Docx, Error> {
    if docx_options.in_text {
        return in_text::in_text(source, options, docx_options);
    }
    let document = Document::read(source)?;
    same_pages(&document, &Layout::new(&document, &options.fonts, Rules::of(Renderer::Word)))
}

pub(super) fn same_pages(document: &Document, layout: &Layout) -> Result<Docx, Error> {
    let (bytes, diagnostics) = write_docx(document, layout)?;
    verify::docx::check(document, &bytes)?;
    Ok(Docx { bytes, pages: layout.pages().len(), diagnostics })
}
