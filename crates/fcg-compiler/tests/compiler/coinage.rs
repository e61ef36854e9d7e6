//! `compound` and `guess … beside`.

use std::collections::BTreeSet;

use fcg_compiler::Compiler;
use fcg_runtime::internals::Sentence;
use fcg_runtime::tables::Tables;
use fcg_runtime::{Analysis, Grammar};

use crate::{assert_mentions, errors, grammar};

const CLASSES: &str = "category W; category Noun is W; category N is Noun; category G is Noun;
    category A is W; category V is W; category X is W; start W; fold case;";

const SWEDISH: &str = r#"
    paradigm noun = "": N | "s": G | 2 "er": N weight -1;
    stem "bok/böck", "tid", "park": noun;
    word "skola", "kvinna", "namn", "ö", "by", "ark", "EU", "USA": N;
    word "stor": A; word "namn", "läser": V; word "inte": X;
    pattern /[0-9].*/: X;
    guess /.+/: X;
    compound N | A | /[A-Z][a-z]+/ link "", "s", "-", "a/", "a/o": Noun weight -0.3;"#;

/// Each reading's category, its lemma or `?` for a guess, and its weight in thousandths.
fn readings_with(grammar: &Grammar, word: &str, analyses: &[Analysis]) -> Vec<String> {
    let dictionary = grammar.dictionary();
    let mut sentence = Sentence::default();
    sentence.push(dictionary, word, analyses);

    let mut found = Vec::new();
    for reading in sentence.readings(0) {
        let category = &grammar.tables().phrases.category_names[reading.category];
        let mark = if dictionary.is_guess(reading.origin) { "?" } else { "-" };
        let parts = dictionary.morphology(word, reading.origin);
        let lemma = parts.map_or(mark.into(), |parts| parts.lemma);
        found.push(format!("{category} {lemma} {}", reading.weight));
    }
    found
}

#[track_caller]
fn assert_readings(source: &str, expected: &[(&str, &str)]) {
    let grammar = grammar(&format!("{CLASSES} {source}"));
    for &(word, readings) in expected {
        assert_eq!(readings_with(&grammar, word, &[]).join(", "), readings, "{word}");
    }
}

#[test]
fn a_compound_has_the_entries_of_its_last_part() {
    assert_readings(
        SWEDISH,
        &[
            ("storpark", "N storpark -300"),
            ("skolböcker", "N skolbok -1300"),
            ("tidsboks", "G tidsbok -300"),
            ("kvinnonamn", "N kvinnonamn -300"),
            ("öpark", "N öpark -300"),
            ("storkvinnoskolbok", "N storkvinnoskolbok -300"),
            ("sko\u{ad}lbo\u{308}cker", "N skolbok -1300"),
        ],
    );
}

#[test]
fn other_words_are_left_to_patterns_and_guesses() {
    let words = ["storby", "storläser", "intebok", "kvinnubok", "storbybok", "sbok", "bok-"];
    assert_readings(SWEDISH, &words.map(|word| (word, "X ? 0")));
    assert_readings(
        &format!(r#"{SWEDISH} word "storbok": A; compound /[0-9]+/ link "": N;"#),
        &[("storbok", "A storbok 0"), ("7bok", "X - 0")],
    );
}

#[test]
fn a_lemma_keeps_the_capitals_of_names_and_nouns() {
    assert_readings(
        SWEDISH,
        &[
            ("Skolböcker", "N skolbok -1300"),
            ("TIDSBOK", "N tidsbok -300"),
            ("Lundsböcker", "N Lundsbok -1300"),
            ("EU-böcker", "N EU-bok -1300"),
            ("stor-USA", "N stor-USA -300"),
        ],
    );
    assert_readings(
        r#"word "Abend", "Essen", "Haus": N; word "Äpfel": N lemma "Apfel"; word "essen": V;
        word "rot": A; compound N | A link "", "-": N | A | V;"#,
        &[
            ("Abendessen", "V Abendessen 0, N Abendessen 0"),
            ("abendessen", "V abendessen 0"),
            ("Rothausäpfel", "N Rothausapfel 0"),
            ("Haus-Äpfel", "N Haus-Apfel 0"),
            ("abendrot", "A abendrot 0"),
        ],
    );
}

#[test]
fn the_longest_last_part_wins_and_then_the_first_statement() {
    assert_readings(
        r#"word "glas", "glass", "kål": N; word "skål": G; word "skål": A;
        compound N link "": N; compound N link "": G weight -1; compound N link "": G | A;"#,
        &[("glasskål", "G glasskål -1000, A glasskål 0"), ("kålkål", "N kålkål 0")],
    );
}

#[test]
fn a_compound_has_the_where_and_the_features_but_not_the_name_of_its_last_part() {
    let grammar = grammar(
        r#"schema P = (det) n; category D; category N { (^ PRED) = '%lemma' };
        category NP uses P where no "bok" | "hushus" in n; start NP;
        config [NP, D, det] { ^ = ! }; config [NP, N, n] { ^ = ! };
        word "en": D { (^ GEN) = utr }; word "ett": D { (^ GEN) = neutr };
        word "bok": N where filled det { (^ GEN) = utr }; word "hus": N { (^ GEN) = neutr };
        compound N link "": N { (^ COMPOUND) = + };"#,
    );
    let mut parser = grammar.parser();
    let texts = ["en husbok", "ett husbok", "husbok", "en bok", "bokhus", "hushus"];
    let verdicts = texts.map(|text| parser.accepts(&grammar.tokenize(text)).unwrap());
    assert_eq!(verdicts, [true, false, false, false, true, false]);

    let forest = parser.parse(&["en", "husbok"]).unwrap();
    let fstructure = forest.fstructures(&forest.best()).next().unwrap().unwrap();
    assert_mentions(&format!("{:?}", fstructure.get("PRED")), &["husbok"]);
    assert!(fstructure.get("COMPOUND").is_some());
    assert!(grammar.checker().check("(NP (D:det en) (N:n husbok))").is_ok());
    assert!(grammar.checker().check("(NP (N:n husbok))").is_err());
}

#[test]
fn a_guess_stands_beside_entries_only_if_all_are_of_its_categories() {
    assert_readings(
        r#"word "badar", "var", "visar", "bok": N; word "var": X; word "visar": V; word "klar": A;
        compound N link "": N;
        guess /.+ar/ beside Noun | A | V: V | A weight -5;"#,
        &[
            ("Badar", "N badar 0, V ? -5000, A ? -5000"),
            ("klar", "A klar 0, V ? -5000"),
            ("visar", "N visar 0, V visar 0, A ? -5000"),
            ("var", "N var 0, X var 0"),
            ("bok", "N bok 0"),
            ("bokbadar", "N bokbadar 0, V ? -5000, A ? -5000"),
            ("hoppar", ""),
        ],
    );
}

#[test]
fn a_mapping_goes_before_both() {
    let grammar = grammar(&format!(r#"{CLASSES} {SWEDISH} guess /.+/ beside N: V; tag "n": N;"#));
    let tagged = |word, tag: &'static str| {
        readings_with(&grammar, word, &[Analysis { tags: vec![tag.into()], ..Analysis::default() }])
    };
    assert_eq!(tagged("skolböcker", "n"), ["N - 0"]);
    assert_eq!(tagged("bok", "n"), ["N bok 0"]);
    assert_eq!(tagged("skolbok", "unmapped"), ["N skolbok -300", "V ? 0"]);
}

/// The definition, with nothing remembered.
struct Reference {
    /// Each with the letter of its category.
    words: Vec<(String, char)>,
    links: Vec<(&'static str, &'static str)>,
}

impl Reference {
    fn is_first(&self, part: &str) -> bool {
        self.words.iter().any(|(word, category)| word == part && *category != 'V')
    }

    fn is_beginning(&self, text: &str) -> bool {
        self.links.iter().any(|(dropped, added)| {
            let Some(kept) = text.strip_suffix(added) else { return false };
            (0..kept.len()).any(|start| {
                let part = [&kept[start..], dropped].concat();
                match start {
                    0 => self.is_first(&part) || part.bytes().all(|letter| letter == b'c'),
                    _ => {
                        part.len() >= 3 && self.is_first(&part) && self.is_beginning(&text[..start])
                    }
                }
            })
        })
    }

    fn categories(&self, text: &str) -> BTreeSet<char> {
        let of = |text: &str| -> BTreeSet<char> {
            self.words.iter().filter(|(word, _)| word == text).map(|entry| entry.1).collect()
        };
        let cuts = (1..text.len().saturating_sub(2)).filter(|&cut| self.is_beginning(&text[..cut]));
        let as_compound = cuts.map(|cut| &of(&text[cut..]) - &BTreeSet::from(['A']));
        [of(text)]
            .into_iter()
            .chain(as_compound)
            .find(|found| !found.is_empty())
            .unwrap_or_default()
    }
}

#[test]
fn random_words_are_divided_as_the_definition_says() {
    let mut state = 1_u64;
    let mut below = |count: usize| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (state >> 33) as usize % count
    };
    let mut compounds = 0;
    for _ in 0..30 {
        let mut spell = |longest: usize| -> String {
            (0..=below(longest)).map(|_| ['a', 'b', 'a', 'b', 'c'][below(5)]).collect()
        };
        let words = Vec::from_iter("NAV".chars().cycle().take(30).map(|name| (spell(4), name)));
        let texts = Vec::from_iter((0..300).map(|_| spell(14)));
        let all_links = [("", ""), ("", "c"), ("a", ""), ("a", "b"), ("ab", "cc")];
        let links = Vec::from_iter((0..3).map(|_| all_links[below(5)]));

        let listed =
            String::from_iter(words.iter().map(|(word, name)| format!("word {word:?}: {name};")));
        let written = Vec::from_iter(links.iter().map(|(old, new)| format!("\"{old}/{new}\"")));
        let source = format!("{listed} compound N | A | /c+/ link {}: N | V;", written.join(","));
        let grammar = grammar(&format!("{CLASSES} {source}"));
        let reference = Reference { words, links };
        for text in texts {
            let readings = readings_with(&grammar, &text, &[]);
            let found = BTreeSet::from_iter(readings.iter().filter_map(|line| line.chars().next()));
            assert_eq!(found, reference.categories(&text), "{text} by {source}");
            compounds += usize::from(text.len() > 4 && !found.is_empty());
        }
    }
    assert!(compounds > 300, "{compounds}");
}

#[test]
fn a_long_word_with_countless_divisions_is_settled() {
    let [longest, too_long] = [100, 101].map(|length| "a".repeat(length));
    assert_readings(
        r#"word "a", "aaa", "aaaa", "aaaaa": N; compound N link "", "a", "a/": N;"#,
        &[
            (&format!("b{}", &longest[1..]), ""),
            (&longest, &format!("N {longest} 0")),
            (&too_long, ""),
        ],
    );
}

#[test]
fn faulty_statements_are_told_where_and_why() {
    let many_links = format!(r#"compound N link ""{}: N;"#, r#", "s""#.repeat(32));
    let many_statements = r#"compound N link "": N;"#.repeat(33);
    let faults = [
        ("compound N: N;", "expected `link`, found `:`"),
        ("compound N link s: N;", "expected a string in double quotes"),
        (r#"compound "a" link "": N;"#, "expected a category or a pattern between slashes"),
        (r#"compound Nuon link "": N;"#, "unknown category `Nuon`"),
        (r#"compound /(/ link "": N;"#, "this pattern is not valid"),
        (r#"compound N link "a/b/c": N;"#, "more than one `/`"),
        (r#"compound N link "": N where empty x;"#, "takes no `where`"),
        (&many_links, "links of this statement exceed the limit of 32"),
        (&many_statements, "statements exceed the limit of 32"),
        ("pattern /a/ beside N: V;", "only a plain `guess` takes `beside`"),
        ("guess else /a/ beside N: V;", "only a plain `guess` takes `beside`"),
        ("guess /a/ beside Nuon: V;", "unknown category `Nuon`"),
        ("guess /a/ beside N: Noun;", "abstract category `Noun`"),
    ];
    for (source, message) in faults {
        assert_mentions(&errors(&format!("{CLASSES}\n{source}")), &[message, "test.fcg:3:"]);
    }
}

#[test]
fn statements_that_no_word_can_meet_get_a_warning() {
    let warnings = |source: &str| {
        let source =
            format!(r#"category N; category V; start N, V; word "bok": N; guess /x/: V; {source}"#);
        Compiler::new().compile_str("test.fcg", &source).unwrap().warnings().to_owned()
    };
    for source in
        [r#"compound V link "": N;"#, r#"compound N link "": V;"#, "guess /a/ beside V: N;"]
    {
        assert_mentions(&warnings(source), &["never applies", "no listed word falls under this"]);
    }
    assert_eq!(warnings(r#"compound V | /a/ link "": N; guess /a/ beside N: V;"#), "");
}

#[test]
fn the_keywords_are_still_names() {
    assert_readings(
        r#"category link is W; category beside is W; category compound is W;
        word "bok": link; compound link link "": link; guess /.+/ beside link: beside | compound;"#,
        &[("bokbok", "link bokbok 0, beside ? 0, compound ? 0")],
    );
}

#[test]
fn only_a_grammar_that_needs_the_section_has_it_and_damage_to_it_is_harmless() {
    let bytes = |source: &str| grammar(&format!("{CLASSES} {source}")).tables().to_bytes().unwrap();
    let find_section = |bytes: &[u8]| bytes.windows(4).position(|tag| tag == b"COIN");
    assert_eq!(find_section(&bytes("guess /.+/: N;")), None);

    let bytes = bytes(&format!("{SWEDISH} guess /.+/ beside N: V;"));
    let sound = Tables::from_bytes(&bytes).unwrap();
    assert!(find_section(&bytes).is_some());
    let section = fcg_runtime::tables::encode(&sound.lexicon.coinage);
    let mut refused = 0;
    for bit in 0..8 * section.len() {
        let mut changed = section.clone();
        changed[bit / 8] ^= 1 << (bit % 8);
        let Ok(coinage) = fcg_runtime::tables::decode(&changed) else { continue };
        let mut tables = sound.clone();
        tables.lexicon.coinage = coinage;
        match Grammar::from_bytes(&tables.to_bytes().unwrap()) {
            Ok(grammar) => {
                for word in ["Lundsböcker", "kvinnoskolbok", "öpark", "bok"] {
                    readings_with(&grammar, word, &[]);
                    let _ = grammar.parser().accepts(&[word]);
                }
            }
            Err(_) => refused += 1,
        }
    }
    assert!(refused > 0);
}
