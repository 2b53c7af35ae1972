//! `bundle`: many outputs as one file, with a table of contents.

mod contents;
mod item;
mod pdf;
mod rtf;
mod rtf_links;
mod volume_sizes;
mod volumes;

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

pub use self::item::BundleItem;
pub(crate) use self::item::{NumberPart, comparable_number};
use crate::{Diagnostic, Error, PdfOptions};

/// The `\generator` of a bundle in RTF, which tells it apart from a report.
const GENERATOR: &str = "rtfpage bundle";

/// What [`bundle`] writes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum BundleFormat {
    /// As [`crate::pdf`] writes it.
    #[default]
    Pdf,
    /// One document, in which each output has its own sections.
    Rtf,
    /// The same, as [`crate::docx`] writes it.
    Docx,
}

/// How [`bundle`] writes. All after `contents_title` is for a PDF only.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct BundleOptions {
    /// PDF unless it is set.
    pub format: BundleFormat,
    /// Goes before the contents, and has no entry in them.
    pub cover: Option<BundleItem>,
    /// In the place of "Table of Contents".
    pub contents_title: Option<String>,
    /// Printed in the margin of each page, with `{page}` and `{pages}` counting the whole bundle.
    pub stamp: Option<String>,
    /// Split the PDF between outputs, into volumes of at most so many bytes.
    pub max_size: Option<usize>,
    /// Volume 2 is to be saved as this with `-2.pdf` after it, and the others' links lead there.
    pub volume_stem: String,
    /// The time and the fonts.
    pub pdf: PdfOptions,
}

/// The result of [`bundle`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Bundle {
    /// One, unless [`BundleOptions::max_size`] needs more.
    pub volumes: Vec<Volume>,
    /// Where the cover is.
    pub cover: Option<ItemPages>,
    /// Where each output is, in their order.
    pub outputs: Vec<ItemPages>,
    /// Notes and warnings that concern no one output.
    pub diagnostics: Vec<Diagnostic>,
}

/// One file of a bundle.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Volume {
    /// The PDF, RTF or DOCX file.
    pub bytes: Vec<u8>,
    /// From 1, and running on through the volumes.
    pub pages: RangeInclusive<usize>,
}

/// Where an output stands in a bundle.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ItemPages {
    /// A position in [`Bundle::volumes`].
    pub volume: usize,
    /// As the contents give them.
    pub pages: RangeInclusive<usize>,
    /// Notes and warnings. Their pages are the output's own.
    pub diagnostics: Vec<Diagnostic>,
}

/// Why there is no bundle.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum BundleError {
    /// The output at this position cannot be drawn, or did not come through whole.
    #[error("output {number}: {1}", number = .0 + 1)]
    Output(usize, Error),
    /// The cover cannot be drawn, or did not come through whole.
    #[error("the cover: {0}")]
    Cover(Error),
    /// The fault is in no one output.
    #[error("{0}")]
    Whole(Error),
}

/// Joins `outputs` in their order, after a table of contents. `progress` is called once for each.
///
/// ```
/// use rtfpage::{BundleOptions, Options, BundleItem};
///
/// let reports = [r"{\rtf1 Table 14.10: Deaths\par}", r"{\rtf1 Table 14.2: Ages\par}"];
/// let outputs = reports.map(|rtf| BundleItem::read(rtf.into(), &Options::default()));
/// let mut outputs = outputs.into_iter().collect::<Result<Vec<_>, _>>()?;
/// outputs.sort_by(BundleItem::by_number);
/// assert_eq!((&*outputs[0].number, &*outputs[0].title), ("Table 14.2", "Ages"));
///
/// let bundle = rtfpage::bundle(&outputs, &BundleOptions::default(), || ())?;
/// assert!(bundle.volumes[0].bytes.starts_with(b"%PDF"));
/// assert_eq!(bundle.outputs[1].pages, 3..=3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If there is no output, if an output or the bundle is over a limit, if a font to embed is damaged,
/// if [`BundleOptions::max_size`] leaves no room beside the contents and the fonts,
/// if an option is for a PDF and the bundle is none, or if an RTF or DOCX fails verification.
pub fn bundle(
    outputs: &[BundleItem],
    options: &BundleOptions,
    mut progress: impl FnMut(),
) -> Result<Bundle, BundleError> {
    let refusal =
        |code, message, remedy| Err(BundleError::Whole(Error::new(code, message, remedy)));
    if outputs.is_empty() {
        return refusal("no-reports", "there is no output to bundle", "Name at least one.");
    }
    let mut bundle = match options.format {
        BundleFormat::Pdf => pdf::write(outputs, options, &mut progress)?,
        _ if options.stamp.is_some() || options.max_size.is_some() => {
            let message = "a bundle in RTF or DOCX has neither a stamp nor volumes";
            return refusal("usage", message, "Write a PDF, or leave out --stamp and --max-size.");
        }
        _ if options.pdf.fields_show_creation => {
            let message = "in a bundle in RTF or DOCX the dates stay fields, which Word fills in";
            return refusal("usage", message, "Write a PDF, or leave out --field-dates.");
        }
        BundleFormat::Rtf | BundleFormat::Docx => rtf::write(outputs, options, &mut progress)?,
    };
    let mut first_pages = FxHashMap::default();
    for (output, placed) in outputs.iter().zip(&mut bundle.outputs) {
        placed.diagnostics.extend(output.other_number.as_ref().map(|other| {
            let message =
                format!("the file also holds {other}, and the contents have one entry for a file");
            Diagnostic::note("several-numbers", message, "Write each output to a file of its own.")
        }));
        let (Some(name), page) = (comparable_number(&output.number), *placed.pages.start()) else {
            continue;
        };
        let first = *first_pages.entry(name).or_insert(page);
        if first != page {
            placed.diagnostics.push(Diagnostic::warning(
                "number-twice",
                format!(
                    "two outputs are {}, on the bundle's pages {first} and {page}",
                    output.number.trim()
                ),
                "Leave one out with --exclude, or correct its number.",
            ));
        }
    }
    Ok(bundle)
}

/// The cover and the outputs in order, each with a function that makes a [`BundleError`] about it.
fn sources<'o>(
    outputs: &'o [BundleItem],
    options: &'o BundleOptions,
) -> Vec<(&'o BundleItem, impl Fn(Error) -> BundleError + Sync + use<>)> {
    let blame = |position: Option<usize>| {
        move |error| match position {
            Some(position) => BundleError::Output(position, error),
            None => BundleError::Cover(error),
        }
    };
    let cover = options.cover.iter().map(|cover| (cover, blame(None)));
    cover.chain(outputs.iter().enumerate().map(|(at, output)| (output, blame(Some(at))))).collect()
}

impl Bundle {
    /// `placed` are the [`sources`].
    fn new(
        volumes: Vec<Volume>,
        mut placed: Vec<ItemPages>,
        options: &BundleOptions,
        diagnostics: Vec<Diagnostic>,
    ) -> Self {
        let cover = options.cover.as_ref().map(|_| placed.remove(0));
        Self { volumes, cover, outputs: placed, diagnostics }
    }
}
