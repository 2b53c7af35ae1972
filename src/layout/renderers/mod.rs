//! How Word and LibreOffice differ in laying out the same file.

pub(super) mod libreoffice;
pub(super) mod rules;
