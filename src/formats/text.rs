//! A file's bytes as text, however it was saved. Every reader starts here.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

use super::limits;
use crate::Error;

/// Whether `path` is `-`, which stands for standard input or standard output.
pub(crate) fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The text of a file, with `\n` line ends and no byte-order mark.
pub(crate) fn read(path: &Path) -> Result<String, Error> {
    decode(read_bytes(path)?).map_err(|error| error.in_file(path))
}

pub(crate) fn read_bytes(path: &Path) -> Result<Vec<u8>, Error> {
    let unreadable = |error: io::Error| Error::io("cannot be read", &error).in_file(path);
    let source: Box<dyn Read> = match is_standard_stream(path) {
        true => Box::new(io::stdin()),
        false => Box::new(File::open(path).map_err(unreadable)?),
    };
    // A pipe or a device does not know its size, so the limit is found by reading.
    let (mut source, mut bytes) = (source.take(limits::FILE_BYTES + 1), Vec::new());
    source.read_to_end(&mut bytes).map_err(unreadable)?;
    if source.limit() == 0 {
        let limit = limits::FILE_BYTES >> 20;
        let cause = format!("the file is larger than the limit of {limit} MiB");
        return Err(Error::new(cause).in_file(path));
    }
    Ok(bytes)
}

pub(crate) fn decode(bytes: Vec<u8>) -> Result<String, Error> {
    if let Some(cause) = why_no_text(&bytes) {
        return Err(Error::new(cause));
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    // The detector is slow, and lines of plain ASCII tell it nothing.
    let lines = bytes.split_inclusive(|&byte| byte == b'\n');
    for line in lines.filter(|line| !line.is_ascii()) {
        detector.feed(line, false);
    }
    detector.feed(&[], true);
    // A few names are little to go by, so a western domain tips the guess towards Windows-1252. A
    // byte-order mark overrules it.
    let (text, ..) = detector
        .guess(Some(b"fr"), Utf8Detection::Allow)
        .decode(&bytes);
    let text = normalise(text.into_owned());
    let cause =
        "a zero byte: the file is damaged, or is not text in a usual encoding; save it as UTF-8";
    match text.find('\0') {
        Some(offset) => Err(Error::at(line_at(&text, offset), cause)),
        None => Ok(text),
    }
}

/// What a file is, if its first bytes show that it is no text.
fn why_no_text(bytes: &[u8]) -> Option<&'static str> {
    Some(match bytes {
        [0x1f, 0x8b, ..] | [0xfd, b'7', b'z', b'X', b'Z', ..] => {
            "the file is compressed; unpack it first"
        }
        [b'P', b'K', 3, 4, ..] => {
            "the file is an archive or a workbook; unpack an archive, and give a workbook of stops \
             to `skerry import`"
        }
        [0xd0, 0xcf, 0x11, 0xe0, ..] => {
            "the file is an .xls workbook, or one with a password; save it as .xlsx or .ods without one"
        }
        _ => return None,
    })
}

/// Drops the marks that joined files carry in their middle too, and DOS's end-of-file mark.
pub(crate) fn normalise(mut text: String) -> String {
    if text.contains('\u{feff}') {
        text.retain(|character| character != '\u{feff}');
    }
    text.truncate(text.trim_end_matches('\u{1a}').len());
    if !text.contains('\r') {
        return text;
    }
    // A file converted twice ends its lines in \r\r\n.
    (text.replace("\r\r\n", "\n").replace("\r\n", "\n")).replace('\r', "\n")
}

/// The line, from 1, that holds the byte at `offset`.
pub(crate) fn line_at(text: &str, offset: usize) -> usize {
    1 + text[..offset].matches('\n').count()
}

/// The lines that say something, with their numbers: no comments, and no rows of empty cells.
pub(crate) fn filled_lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let is_comment = |line: &str| {
        let line = line.trim_start_matches('"');
        line.starts_with(['#', '%']) || line.starts_with("//")
    };
    (1..)
        .zip(text.lines().map(str::trim))
        .filter(move |(_, line)| !line.chars().all(is_padding) && !is_comment(line))
}

/// What editors and spreadsheets put around a value.
pub(crate) fn is_padding(character: char) -> bool {
    character.is_whitespace() || matches!(character, ',' | ';' | '"' | '\u{200b}')
}

/// The pieces of a line between its padding.
pub(crate) fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(is_padding).filter(|word| !word.is_empty())
}

/// The text on one line, with single spaces.
pub(crate) fn tidy(text: &str) -> String {
    Vec::from_iter(text.split_whitespace()).join(" ")
}

/// Whether `word` is one of the words in `list`, whatever its case.
pub(crate) fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|it| it.eq_ignore_ascii_case(word))
}

/// Whether a file's name has one of the `endings`, which stand between spaces.
pub(crate) fn has_ending(path: &Path, endings: &str) -> bool {
    let ending = path.extension().unwrap_or_default();
    is_among(&ending.to_string_lossy(), endings)
}

/// Someone's text for a message: short, and with nothing that a terminal would act on.
pub(crate) fn quote(text: &str) -> String {
    const SHOWN: usize = 64;
    let mut characters = text.chars().map(|character| match character {
        '\t' => " ".into(),
        '"' | '\'' => character.to_string(),
        _ => character.escape_debug().to_string(),
    });
    let shown: String = characters.by_ref().take(SHOWN).collect();
    let more = characters.next().map_or("", |_| "…");
    format!("`{shown}{more}`")
}

/// The first few of `texts`, each quoted, and how many more there are.
pub(crate) fn some_of(texts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    const SHOWN: usize = 10;
    let mut texts = texts.into_iter().map(|text| quote(text.as_ref()));
    let shown = Vec::from_iter(texts.by_ref().take(SHOWN)).join(", ");
    match texts.count() {
        0 => shown,
        more => format!("{shown} and {more} more"),
    }
}

/// What ends a remark that also stands for so many `others`.
pub(crate) fn and_more(others: usize) -> String {
    match others {
        0 => String::new(),
        _ => format!(" (and {others} more like it)"),
    }
}

/// A path as one word of a command that the user may paste into a shell.
pub(crate) fn shell_word(path: &Path) -> String {
    let text = path.to_string_lossy();
    let is_like_flag = text.starts_with('-') && text != "-";
    shell_quoted(&format!("{}{text}", if is_like_flag { "./" } else { "" }))
}

/// `text` in quotation marks, if a shell would act on any of it.
pub(crate) fn shell_quoted(text: &str) -> String {
    let is_plain = |c: char| {
        c.is_alphanumeric() || "._-/=".contains(c) || (cfg!(windows) && "\\:".contains(c))
    };
    match text.chars().all(is_plain) {
        true => text.into(),
        false => format!("'{}'", text.replace('\'', "'\\''")),
    }
}
