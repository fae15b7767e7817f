package format

import (
	"fmt"
	"slices"

	"keyturn/internal/site"
)

// checkAddresses deals with a column of whole addresses whose name is unknown,
// in a table that has another named for them. Programs also call the site's
// name "Website" or "Domain", so the values decide, and the user is told.
func (c *collector) checkAddresses(l *layout, sample []row) {
	_, chosen := c.opts.Columns["url"]
	named := l.at[colURL]
	if chosen || named < 0 || l.format != plainCSV {
		return
	}
	// A row of totals, or a stray line, says nothing about the columns.
	sample = slices.DeleteFunc(slices.Clone(sample), func(r row) bool { return r.cell(l.at[colPassword]) == "" })
	i := slices.IndexFunc(l.unknown, func(column int) bool { return mostly(sample, column, isWebURL) })
	if i < 0 && !holdsAddresses(sample, named) {
		i = slices.IndexFunc(l.unknown, func(column int) bool { return mostly(sample, column, isWebAddress) })
	}
	if i < 0 {
		return
	}
	other := l.unknown[i]
	if !givesBetterAddresses(sample, other, named) {
		c.warnings.Add("", fmt.Sprintf("column %d holds addresses too, and was not read; to use it, pass --column url=%[1]d", other+1))
		return
	}
	l.at[colURL] = other
	l.alternates[colURL] = append(l.alternates[colURL], named)
	if l.at[colTitle] < 0 {
		l.at[colTitle] = named
	}
	c.warnings.Add("", fmt.Sprintf("the addresses were read from column %d, which holds them, instead of column %d", other+1, named+1))
}

// givesBetterAddresses reports whether, in most rows that have an address in
// column other, column named has none, or only that address's bare domain.
func givesBetterAddresses(rows []row, other, named int) bool {
	balance := 0
	for _, r := range rows {
		whole, cell := r.cell(other), r.cell(named)
		switch {
		case !isWebURL(whole):
		case !looksLikeAddress(cell), !hasScheme(cell) && sameDomain(cell, whole):
			balance++
		default:
			balance--
		}
	}
	return balance > 0
}

// isWebAddress takes a URL or a bare host. Other schemes, such as otpauth, may hold a secret.
func isWebAddress(s string) bool {
	_, err := site.Parse(s)
	return err == nil && looksLikeAddress(s)
}

func isWebURL(s string) bool { return hasScheme(s) && isWebAddress(s) }

func sameDomain(a, b string) bool {
	x, errX := site.Parse(a)
	y, errY := site.Parse(b)
	return errX == nil && errY == nil && site.Registrable(x.Host) == site.Registrable(y.Host)
}
