//! Writes a bundle as one RTF document, and verifies it. A bundle in DOCX is converted from that.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::contents::Contents;
use super::{
    Bundle, BundleError, BundleFormat, BundleItem, BundleOptions, GENERATOR, ItemPages, Volume,
    rtf_links, sources,
};
use crate::diagnostic::count;
use crate::edit::{InnerLink, Member, merge, start_bookmark};
use crate::layout::{DisplayList, Layout, time_from_unix_seconds};
use crate::ops::docx::same_pages;
use crate::ops::pdf::printed;
use crate::rtf::document::Document;
use crate::verify::bundle::{BundleCheck, InBundle};
use crate::{Diagnostic, Error, Length, Place};

/// The contents are written again until their page numbers are true. Twice is usually enough.
const ATTEMPTS: usize = 4;

/// A document with the layout that it has on its own, outside the bundle.
struct LaidOutDocument<'a> {
    document: &'a Document<'a>,
    layout: &'a Layout<'a>,
    /// The cover's is 0, and the contents have none.
    number: Option<usize>,
    links: &'a FxHashMap<usize, InnerLink>,
}

pub(super) fn write(
    outputs: &[BundleItem],
    options: &BundleOptions,
    progress: &mut dyn FnMut(),
) -> Result<Bundle, BundleError> {
    let (sources, fonts) = (sources(outputs, options), &outputs[0].fonts);
    let documents =
        sources.par_iter().map(|(output, blame)| Document::read(&output.rtf).map_err(blame));
    let documents = documents.collect::<Vec<_>>().into_iter().collect::<Result<Vec<_>, _>>()?;
    let layouts = documents
        .par_iter()
        .zip(&sources)
        .map(|(document, (_, blame))| printed(document, fonts).map_err(blame));
    let layouts = layouts.collect::<Vec<_>>().into_iter().collect::<Result<Vec<_>, _>>()?;
    let (contents, covers) = (Contents::new(outputs, options), sources.len() - outputs.len());
    let paths: Vec<_> = sources.iter().map(|(output, _)| output.path.as_path()).collect();
    let (links, no_links) = (rtf_links::find(&documents, &paths, 1 - covers), FxHashMap::default());

    // The pages of the cover, of the contents and of each output, as the last attempt had them.
    let mut counts: Vec<usize> = layouts.iter().map(|layout| layout.pages().len()).collect();
    counts.insert(covers, 1);
    for _ in 0..ATTEMPTS {
        let starts =
            counts.iter().scan(1, |next, count| Some(std::mem::replace(next, *next + count)));
        let listed: Vec<usize> = starts.skip(covers + 1).collect();
        let source = contents.rtf(None, &listed);
        let document = Document::read(&source).map_err(BundleError::Whole)?;
        let layout = printed(&document, fonts).map_err(BundleError::Whole)?;
        if std::mem::replace(&mut counts[covers], layout.pages().len()) != counts[covers] {
            continue;
        }
        let alone = documents.iter().zip(&layouts).zip(&links).zip(1 - covers..);
        let mut all: Vec<_> = alone
            .map(|(((document, layout), links), number)| LaidOutDocument {
                document,
                layout,
                number: Some(number),
                links,
            })
            .collect();
        all.insert(
            covers,
            LaidOutDocument {
                document: &document,
                layout: &layout,
                number: None,
                links: &no_links,
            },
        );

        let bytes = merge(&all.iter().map(LaidOutDocument::member).collect::<Vec<_>>(), GENERATOR);
        let merged = Document::read(&bytes).map_err(BundleError::Whole)?;
        let merged_layout = printed(&merged, fonts).map_err(BundleError::Whole)?;
        let found = page_counts(&all, &merged_layout);
        if std::mem::replace(&mut counts, found) != counts {
            continue;
        }
        let mut check = BundleCheck::new(&merged, &merged_layout, pages(&merged_layout));
        let (mut placed, mut blames) = (Vec::new(), sources.iter().map(|(_, blame)| blame));
        for member in &all {
            let (count, bookmark) =
                (member.layout.pages().len(), member.number.map(start_bookmark));
            let kept =
                check.next(member.document, (count, pages(member.layout)), bookmark.as_deref());
            match member.number.and_then(|_| blames.next()) {
                Some(blame) => placed.push(member.placed(&kept.map_err(blame)?, &merged)),
                None => _ = kept.map_err(BundleError::Whole)?,
            }
            if member.number > Some(0) {
                progress();
            }
        }
        check.finish().map_err(BundleError::Whole)?;
        let pages = 1..=merged_layout.pages().len();
        let (bytes, diagnostics) = match options.format {
            BundleFormat::Docx => converted(&merged, &merged_layout).map_err(BundleError::Whole)?,
            _ => (bytes, Vec::new()),
        };
        return Ok(Bundle::new(vec![Volume { bytes, pages }], placed, options, diagnostics));
    }
    Err(BundleError::Whole(Error::unverified("the pages in the contents do not settle")))
}

/// The DOCX, and what it lacks. No one sees the joined RTF, so pages take the place of its lines.
fn converted(merged: &Document, layout: &Layout) -> Result<(Vec<u8>, Vec<Diagnostic>), Error> {
    let docx = same_pages(merged, layout)?;
    let on_page = |warning: Diagnostic| {
        let block =
            merged.body.partition_point(|block| Some(block.span.end()) <= warning.place.byte);
        Diagnostic { place: Place::default(), ..warning }.on_page(layout.page_of(block) + 1)
    };
    // The other warnings are given for each output.
    let lacks = docx.diagnostics.into_iter().filter(|warning| warning.code == "not-converted");
    Ok((docx.bytes, lacks.map(on_page).collect()))
}

/// The pages, for comparing. Dates are fixed, so that they are the same on both sides.
fn pages<'l>(layout: &'l Layout) -> impl Iterator<Item = DisplayList<'l>> {
    layout.display_lists(Some(time_from_unix_seconds(0)), Length::ZERO)
}

/// How many of the bundle's pages each document has.
fn page_counts(all: &[LaidOutDocument], bundle: &Layout) -> Vec<usize> {
    let (mut sections, mut start) = (0, 0);
    let count = |member: &LaidOutDocument| {
        sections += member.document.sections.len();
        let end = bundle.pages().partition_point(|page| page.section < sections);
        end - std::mem::replace(&mut start, end)
    };
    all.iter().map(count).collect()
}

impl<'a> LaidOutDocument<'a> {
    fn member(&self) -> Member<'a> {
        let Self { document, layout, number, links } = *self;
        Member { document, number, pages: layout.pages().len(), links }
    }

    fn placed(&self, kept: &InBundle, bundle: &Document) -> ItemPages {
        let mut diagnostics = [self.document.doubts.clone(), self.layout.doubts()].concat();
        let (alone, shared) = (&self.document.settings, &bundle.settings);
        let remedy = "Look at its pages in the bundle, or make the bundle a PDF.";
        let cause = if alone.facing_pages {
            "; a bundle has no headers and footers for even pages"
        } else if self.document.sections.iter().any(|section| section.format.mirrors_margins) {
            "; a bundle has no mirrored margins"
        } else if alone.default_tab != shared.default_tab {
            "; a document has only one default tab"
        } else if alone.line_rules() != shared.line_rules() {
            "; a document has only one set of compatibility options"
        } else {
            ""
        };
        if let Some(page) = kept.changed_page {
            let [before, after] = [self.layout.pages().len(), kept.pages.len()];
            let change = match before == after {
                true => "it does not look in the bundle as it does alone".to_owned(),
                false => {
                    format!("it has {} in the bundle, and {before} alone", count(after, "page"))
                }
            };
            diagnostics.push(
                Diagnostic::warning("changed-in-bundle", change + cause, remedy).on_page(page),
            );
        } else if let Some(page) = kept.shifted_page {
            let message =
                format!("its lines and pages are the same, but some text moves sideways{cause}");
            diagnostics.push(Diagnostic::note("shifted-in-bundle", message, remedy).on_page(page));
        }
        if alone.code_page != shared.code_page && !self.document.doubts.is_empty() {
            let message = "its code page is not the bundle's, so any text box or Word footnote may show other letters";
            diagnostics.push(Diagnostic::warning("changed-in-bundle", message, remedy));
        }
        ItemPages { volume: 0, pages: kept.pages.start + 1..=kept.pages.end, diagnostics }
    }
}
