//! A place in a text.

pub(super) struct Cursor {
    pub chars: Vec<char>,
    pub at: usize,
    /// How many characters of the whole text come before these.
    pub skipped: usize,
}

impl Cursor {
    pub(super) fn column(&self) -> usize {
        self.skipped + self.at + 1
    }

    pub(super) fn peek(&self, ahead: usize) -> Option<char> {
        self.chars.get(self.at + ahead).copied()
    }

    pub(super) fn digit_at(&self, ahead: usize) -> bool {
        self.peek(ahead).is_some_and(|c| c.is_ascii_digit())
    }

    pub(super) fn rest(&self) -> impl Iterator<Item = char> + Clone {
        self.chars[self.at..].iter().copied()
    }

    pub(super) fn is_at(&self, text: &str) -> bool {
        text.chars().enumerate().all(|(ahead, c)| self.peek(ahead) == Some(c))
    }

    pub(super) fn eat(&mut self, text: &str) -> bool {
        let found = self.is_at(text);
        self.at += if found { text.chars().count() } else { 0 };
        found
    }

    pub(super) fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> String {
        let start = self.at;
        while self.peek(0).is_some_and(&wanted) {
            self.at += 1;
        }
        self.since(start)
    }

    pub(super) fn since(&self, start: usize) -> String {
        self.chars[start..self.at].iter().collect()
    }
}

pub(super) fn is_space(c: char) -> bool {
    c.is_whitespace() || matches!(c, '$' | '\u{200b}' | '\u{2061}' | '\u{feff}')
}
