package cli

import (
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

// choice is a flag that takes one of a few words.
type choice[T ~string] struct {
	value   *T
	allowed []T
}

func choiceFlag[T ~string](cmd *cobra.Command, value *T, name, help string, allowed ...T) {
	c := choice[T]{value, allowed}
	cmd.Flags().Var(c, name, help+": "+strings.Join(c.words(), ", "))
	_ = cmd.RegisterFlagCompletionFunc(name, cobra.FixedCompletions(c.words(), cobra.ShellCompDirectiveNoFileComp)) // the flag exists
}

func (c choice[T]) words() (words []string) {
	for _, word := range c.allowed {
		words = append(words, string(word))
	}
	return words
}

func (c choice[T]) String() string { return string(*c.value) }
func (c choice[T]) Type() string   { return "WORD" }

func (c choice[T]) Set(word string) error {
	*c.value = T(strings.ToLower(word))
	if !slices.Contains(c.allowed, *c.value) {
		return errors.New("it must be one of " + strings.Join(c.words(), ", "))
	}
	return nil
}
