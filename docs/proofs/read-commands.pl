#!/usr/bin/env perl
# Reads the Coq files that it is given, and refuses each command that is not known to be harmless.
# So nothing can be admitted, aborted, assumed, left unchecked or extracted as other code, whatever
# the command for that is called. It prints the names of what Statements.v claims.
use strict;
use warnings;

my $name = qr/[\w']+/;
my $string = qr/"[^"]*"/;

# The parts of Coq's library that may be loaded. Others declare axioms, or change the extracted code.
my %library = map { $_ => 1 } qw(
  Bool Classical ConstructiveEpsilon DecimalString ExtrOcamlBasic ExtrOcamlNativeString Extraction Lia List
  NArith Operators_Properties PeanoNat Permutation Relations Sorted String Wellfounded Wf_nat);

my $harmless = qr/^(?:
    (?:Theorem|Corollary|Example|Lemma|Definition|Program\ Definition|Fixpoint|Let|Inductive|Record|Class|Instance)\ .+
  | (?:Notation|Tactic\ Notation|Ltac|Arguments|Implicit\ Types?|(?:Open|Close)\ Scope|Hint|Import|Export)\ .+
  | (?:Section|Module|End)\ $name | Module\ $name\ :=\ [\w.]+
  | Proof | Qed | Defined
  | From\ SS\ Require\ .+
  | Extraction\ ""\ [\w\ ]+
)$/x;

# The sentences of a file, each with its line, without comments and with empty strings.
sub sentences {
    my ($text) = @_;
    $text =~ s{($string)|(\(\*(?:$string|(?2)|.)*?\*\))}{(defined $1 ? '""' : ' ') . "\n" x ($& =~ tr/\n//)}gse;
    my ($line, @found) = (1);
    for my $sentence (split /(?<!\.)\.(?=\s|\z)|\.\.\.(?=\s|\z)/, $text) {
        # Bullets and braces need no full stop, so a command can follow them.
        my ($lead, $rest) = $sentence =~ /^((?:[\s{}*+-]|(?:\d+|\[\s*$name\s*\])\s*:\s*\{)*)(.*)/s;
        push @found, [$line + $lead =~ tr/\n//, join ' ', split ' ', $rest];
        $line += $sentence =~ tr/\n//;
    }
    return @found;
}

my $refused = 0;
for my $file (@ARGV) {
    open my $handle, '<', $file or die "cannot read $file: $!\n";
    my $is_statements = $file =~ m{(^|/)Statements\.v$};
    my (@sections, @modules);
    for (sentences(do { local $/; <$handle> })) {
        (my $line, $_) = @$_;
        # A command begins with a capital or an attribute; all else is a tactic.
        next unless /^[A-Z#]/;
        s/^(#\[(export|global|local)(, refine)?\]|Local) //;
        my $is_allowed =
            /^From Coq Require (?:Import |Export )?(.+)/ ? !grep { !$library{$_} } split ' ', $1
          : /^Context /                                  ? @sections > 0    # else it is an axiom
          : /^Section / && $is_statements                ? 0                # it would hide hypotheses
          :                                                /$harmless/;
        unless ($is_allowed) {
            printf STDERR "%s:%d: this command is not allowed: %.80s\n", $file, $line, $_;
            $refused = 1;
        }
        push @sections, $1 if /^Section ($name)$/;
        push @modules, $1 if /^Module ($name)$/;
        pop @{ @sections ? \@sections : \@modules } if /^End /;
        print join('.', @modules, $1), "\n" if $is_statements && /^(?:Theorem|Corollary|Example|Lemma) ($name)/;
    }
}
exit $refused;
