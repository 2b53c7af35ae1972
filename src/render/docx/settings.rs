//! Writes the settings under which Word lays the document out, and the table of its fonts.

use std::collections::BTreeMap;

use super::properties::shortened_font_name;
use super::xml::{Xml, size};
use crate::rtf::document::{Document, FontClass};

/// Word 2003's layout, which Word gives any RTF from SAS (`utl_toc.docx`, saved by Word 2010).
const COMPATIBILITY_MODE: u8 = 11;

/// The options that Word switches on for such a file, in the schema's order.
const OPTIONS: &str = "spaceForUL balanceSingleByteDoubleByteWidth doNotLeaveBackslashAlone \
    ulTrailSpace doNotExpandShiftReturn footnoteLayoutLikeWW8 shapeLayoutLikeWW8 \
    alignTablesRowByRow forgetLastTabAlignment adjustLineHeightInTable \
    doNotUseHTMLParagraphAutoSpacing layoutRawTableWidth layoutTableRowsApart \
    useWord97LineBreakRules doNotBreakWrappedTables doNotSnapToGridInCell \
    selectFldWithFirstOrLastChar doNotWrapTextWithPunct doNotUseEastAsianBreakRules \
    useWord2002TableStyleRules growAutofit useNormalStyleForList doNotUseIndentAsNumberingTabStop \
    useAltKinsokuLineBreakRules allowSpaceOfSameStyleInTable doNotSuppressIndentation \
    doNotAutofitConstrainedTables autofitToFirstFixedWidthCell underlineTabInNumList \
    displayHangulFixedWidth splitPgBreakAndParaMark doNotVertAlignCellWithSp \
    doNotBreakConstrainedForcedTable doNotVertAlignInTxbx useAnsiKerningPairs cachedColBalance";

pub(super) fn settings(document: &Document) -> Xml {
    let (settings, mut xml) = (&document.settings, Xml::part("w:settings"));
    let mirrors = document.sections.iter().any(|section| section.format.mirrors_margins);
    xml.flag("w:mirrorMargins", mirrors);
    xml.value("w:defaultTabStop", size(settings.default_tab));
    xml.flag("w:autoHyphenation", settings.hyphenates);
    xml.flag("w:evenAndOddHeaders", settings.facing_pages);
    xml.value("w:characterSpacingControl", "compressPunctuation");
    xml.nest("w:compat", |xml| {
        for option in OPTIONS.split(' ') {
            // These three move lines, and the RTF may switch them off.
            let is_on = match option {
                "balanceSingleByteDoubleByteWidth" => settings.balances_spaces,
                "doNotUseHTMLParagraphAutoSpacing" => !settings.html_spacing,
                "useWord97LineBreakRules" => !settings.modern_line_breaks,
                _ => true,
            };
            xml.flag(&format!("w:{option}"), is_on);
        }
        compatibility_mode(xml, COMPATIBILITY_MODE);
    });
    xml.close("w:settings");
    xml
}

/// Those of a new document in Word 2013 or later, such as the one into which a table is pasted.
pub(super) fn modern_settings() -> Xml {
    let mut xml = Xml::part("w:settings");
    xml.nest("w:compat", |xml| compatibility_mode(xml, 15));
    xml.close("w:settings");
    xml
}

fn compatibility_mode(xml: &mut Xml, mode: u8) {
    xml.empty(
        "w:compatSetting",
        &[
            ("w:name", &"compatibilityMode"),
            ("w:uri", &"http://schemas.microsoft.com/office/word"),
            ("w:val", &mode),
        ],
    );
}

/// Tells Word what to take in the place of a font that it lacks.
pub(crate) fn font_table(document: &Document) -> Xml {
    let used = document.char_formats.values().iter().filter_map(|format| document.font(format));
    let fonts = BTreeMap::from_iter(used.map(|font| (shortened_font_name(&font.name), font)));
    let mut xml = Xml::part("w:fonts");
    for (name, font) in fonts.into_iter().filter(|(name, _)| !name.is_empty()) {
        xml.open_with("w:font", &[("w:name", &name)]);
        if let Some(alternative) = &font.alternative {
            xml.value("w:altName", shortened_font_name(alternative));
        }
        if font.is_symbol() {
            xml.value("w:charset", "02");
        }
        let (family, pitch) = match font.class {
            FontClass::Unknown => ("auto", "default"),
            FontClass::Serif => ("roman", "variable"),
            FontClass::Sans => ("swiss", "variable"),
            FontClass::Monospaced => ("modern", "fixed"),
        };
        xml.value("w:family", family);
        xml.value("w:pitch", pitch);
        xml.close("w:font");
    }
    xml.close("w:fonts");
    xml
}
