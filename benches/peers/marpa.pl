# Recognizes a job's sentences with Marpa's thin interface, its fastest; prints the CPU time and the verdicts.
use strict;
use warnings;
use Marpa::R2;
use Time::HiRes qw(clock_gettime CLOCK_PROCESS_CPUTIME_ID);

my $grammar = Marpa::R2::Thin::G->new({ if => 1 });
my (%symbols, %words, %rules, @sentences);
sub symbol { return $symbols{ $_[0] } //= $grammar->symbol_new() }

while (<>) {
    my ($kind, $first, @rest) = split;
    if    ($kind eq 'start')    { $grammar->start_symbol_set(symbol($first)) }
    elsif ($kind eq 'word')     { $words{ $rest[0] } = symbol($first) }
    elsif ($kind eq 'sentence') { push @sentences, [ $first, @rest ] }
    elsif (!$rules{$_}++)       { $grammar->rule_new(symbol($first), [ map { symbol($_) } @rest ]) }
}
$grammar->precompute();
$grammar->throw_set(0);

sub accepts {
    my @terminals = map { $words{$_} } @_;
    return 0 if grep { !defined } @terminals;
    my $recognizer = Marpa::R2::Thin::R->new($grammar);
    $recognizer->ruby_slippers_set(1);
    $recognizer->start_input();
    for my $terminal (@terminals) {
        return 0 if $recognizer->alternative($terminal, 1, 1) != 0;
        $recognizer->earleme_complete();
    }
    return Marpa::R2::Thin::B->new($recognizer, $recognizer->latest_earley_set()) ? 1 : 0;
}

my $began    = clock_gettime(CLOCK_PROCESS_CPUTIME_ID);
my $verdicts = join '', map { accepts(@$_) } @sentences;
print clock_gettime(CLOCK_PROCESS_CPUTIME_ID) - $began, " $verdicts\n";
