//! Warns where the layout rests on a guess: unknown fonts, missing characters and unstated widths.

use std::collections::BTreeSet;

use super::Layout;
use crate::Diagnostic;
use crate::font::GlyphSource;
use crate::rtf::document::{Block, RunKind};

const NAMED_FONTS: usize = 5;

impl Layout<'_> {
    /// At most one warning each for unknown fonts, missing characters and guessed column widths.
    pub(crate) fn doubts(&self) -> Vec<Diagnostic> {
        let (document, styles) = (self.typesetter.document, &self.typesetter.styles);
        let knows_all_fonts = styles.iter().all(|style| style.is_known);
        let (mut unknown, mut lacking) = (GuessedFonts::default(), GuessedFonts::default());
        let stories = document.margin_blocks();
        let paragraphs = |block: &Block| document.paragraphs_of(block);
        for paragraph in document.body.iter().chain(stories).flat_map(paragraphs) {
            for run in document.runs(paragraph) {
                if knows_all_fonts && run.kind != RunKind::Decoded {
                    continue;
                }
                let style = &styles[run.format.index()];
                let text = document.run_text(run);
                if style.format.hidden || run.kind == RunKind::Picture || text.trim().is_empty() {
                    continue;
                }
                let is_guessed = |sign| style.face.glyph(sign).source == GlyphSource::Guessed;
                let finding = match run.kind {
                    _ if !style.is_known => &mut unknown,
                    RunKind::Decoded if text.chars().any(is_guessed) => &mut lacking,
                    _ => continue,
                };
                finding.offset.get_or_insert(run.source.start());
                finding.fonts.insert(document.font(&style.format).map_or("", |font| &font.name));
            }
        }
        let fonts = unknown.offset.map(|offset| {
            Diagnostic::warning(
                "unknown-font",
                format!("there are no metrics for {}, so pages may end early", unknown.names()),
                "Give the font's folder with --font-dir, or a stand-in with --font-map \"NAME=Arial\".",
            )
            .at_byte(document.source, offset)
        });
        let glyphs = lacking.offset.map(|offset| {
            Diagnostic::warning(
                "missing-glyph",
                format!("some characters are not in {}, so pages may end early", lacking.names()),
                "Give a font that has them with --font-dir, and name it with --font-map.",
            )
            .at_byte(document.source, offset)
        });
        let widths = self.typesetter.fitted.first_guess.map(|offset| {
            Diagnostic::warning(
                "not-understood",
                "a table states no column widths, and where its text wraps is a guess",
                "Look at its pages in Word, or give the columns widths.",
            )
            .at_byte(document.source, offset)
        });
        fonts.into_iter().chain(glyphs).chain(widths).collect()
    }
}

#[derive(Default)]
struct GuessedFonts<'a> {
    /// The source offset of the first text that is affected.
    offset: Option<usize>,
    fonts: BTreeSet<&'a str>,
}

impl GuessedFonts<'_> {
    fn names(&self) -> String {
        let quoted = |name: &&str| match *name {
            "" => "the default font".to_owned(),
            name => format!("\"{}\"", name.chars().take(60).collect::<String>().escape_debug()),
        };
        let mut names: Vec<String> = self.fonts.iter().take(NAMED_FONTS).map(quoted).collect();
        if self.fonts.len() > NAMED_FONTS {
            names.push(format!("and {} more", self.fonts.len() - NAMED_FONTS));
        }
        names.join(", ")
    }
}
