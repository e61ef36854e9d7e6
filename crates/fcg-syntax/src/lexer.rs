//! The tokens of the grammar language.

use logos::{Lexer, Logos};

#[derive(Logos, Debug, Clone, Copy, PartialEq, Eq)]
#[logos(skip r"\s+")]
pub(crate) enum Token {
    #[token("#", rest_of_line)]
    Comment,
    #[regex(r"[\p{L}_][\p{L}\p{M}\p{N}_'\-]*")]
    Name,
    #[regex(r"-?[0-9]+(\.[0-9]+)?")]
    Number,
    #[token("\"", |lexer| delimited(lexer, b'"'))]
    String,
    #[token("/", |lexer| delimited(lexer, b'/'))]
    Regex,
    #[token("{", block)]
    Block,
    #[regex(r"[;,:=|<*^()\[\]]")]
    Mark,
    /// Text that is no token.
    Invalid,
    End,
}

fn rest_of_line(lexer: &mut Lexer<Token>) -> logos::Skip {
    let rest = lexer.remainder();
    lexer.bump(rest.find('\n').unwrap_or(rest.len()));
    logos::Skip
}

/// The length of `text` through the first unescaped `closer`, or else up to the line's end.
fn delimited_length(text: &[u8], closer: u8) -> Result<usize, usize> {
    let mut escaped = false;
    for (at, &byte) in text.iter().enumerate() {
        match byte {
            b'\n' => return Err(at),
            _ if byte == closer && !escaped => return Ok(at + 1),
            _ => escaped = byte == b'\\' && !escaped,
        }
    }
    Err(text.len())
}

fn delimited(lexer: &mut Lexer<Token>, closer: u8) -> bool {
    let length = delimited_length(lexer.remainder().as_bytes(), closer);
    lexer.bump(length.unwrap_or_else(|length| length));
    length.is_ok()
}

/// Takes the text through the matching `}`. Braces in comments and strings do not count.
fn block(lexer: &mut Lexer<Token>) -> bool {
    let text = lexer.remainder().as_bytes();
    let (mut at, mut depth) = (0, 1usize);
    while depth > 0 && at < text.len() {
        at += 1;
        match text[at - 1] {
            b'{' => depth += 1,
            b'}' => depth -= 1,
            b'"' => at += delimited_length(&text[at..], b'"').unwrap_or_else(|length| length),
            b'#' => at += text[at..].iter().take_while(|&&byte| byte != b'\n').count(),
            _ => {}
        }
    }
    lexer.bump(at);
    depth == 0
}

/// Whether `word` is a keyword that cannot be a name. Later keywords are not reserved.
pub fn is_reserved(word: &str) -> bool {
    matches!(
        word,
        "schema" | "field" | "category" | "is" | "uses" | "config" | "word" | "order" | "in"
    ) || matches!(word, "start" | "fold" | "case" | "where" | "filled" | "empty" | "no" | "only")
}

/// Whether `text` can be written as a NAME.
pub fn is_name(text: &str) -> bool {
    let mut lexer = Token::lexer(text);
    lexer.next() == Some(Ok(Token::Name)) && lexer.slice() == text && !is_reserved(text)
}

/// `text` written as a STRING.
pub fn quoted(text: &str) -> String {
    format!("\"{}\"", text.replace('\\', "\\\\").replace('"', "\\\""))
}
