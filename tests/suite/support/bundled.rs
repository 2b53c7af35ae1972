//! Bundles through the library.

use rtfpage::{Bundle, BundleFormat, BundleItem, BundleOptions, Options, Severity};

pub fn item(rtf: impl AsRef<[u8]>) -> BundleItem {
    BundleItem::read(rtf.as_ref().into(), &Options::default()).unwrap()
}

/// With none of the machine's fonts.
pub fn bundle(items: &[BundleItem], change: impl FnOnce(&mut BundleOptions)) -> Bundle {
    let mut options = BundleOptions::default();
    options.pdf.no_installed_fonts = true;
    change(&mut options);
    rtfpage::bundle(items, &options, || ()).unwrap()
}

pub fn as_rtf(items: &[BundleItem]) -> Bundle {
    bundle(items, |options| options.format = BundleFormat::Rtf)
}

/// Each with the position of its output.
pub fn warnings(bundle: &Bundle) -> Vec<(usize, &'static str)> {
    let all = bundle.outputs.iter().enumerate();
    let all = all.flat_map(|(at, own)| own.diagnostics.iter().map(move |said| (at, said)));
    all.filter(|(_, said)| said.severity == Severity::Warning)
        .map(|(at, said)| (at, said.code))
        .collect()
}
