package browser

import "testing"

func posting(address, body string) outgoing {
	return outgoing{URL: address, Method: "POST", PostDataEntries: []struct{ Bytes []byte }{{[]byte(body)}}}
}

func TestOnlyPlainGraphQLQueriesCountAsReading(t *testing.T) {
	for body, reads := range map[string]bool{
		`{"query": "{ me { id } }"}`: true,
		`{"operationName": "Me", "variables": {}, "query": "query Me($f: F = {a: 1}) { me { ...P } } fragment P on User { mutation }"}`: true,
		`[{"query": "{ a }"}, {"query": "# mutation {\nquery { b(s: \"} mutation {\") }"}]`:                                             true,
		`{"query": "{ a }", "extensions": {"persistedQuery": {"sha256Hash": "00"}}}`:                                                    true,

		`{"query": "mutation { close }"}`:                                false,
		`{"query": "subscription { news }"}`:                             false,
		`{"query": "query A { a } mutation B { close }"}`:                false,
		`{"query": "{ a(s: \"\"\" { \\\"\"\" \"\"\") } mutation { b }"}`: false,
		`{"query": "{ a # {\n } mutation { b }"}`:                        false,
		`[{"query": "{ a }"}, {"query": "mutation { b }"}]`:              false,
		`{"extensions": {"persistedQuery": {"sha256Hash": "00"}}}`:       false,
		`{"query": "{ a }", "doc_id": "7"}`:                              false,
		`{"query": "fragment P on User { id }"}`:                         false,
		`{"query": "query"}`:                                             false,
		`{"query": "DELETE FROM users"}`:                                 false,
		`{"query": "{ a"}`:                                               false,
		`query={a}`:                                                      false,
		`[]`:                                                             false,
		``:                                                               false,
	} {
		if got := posting("https://shop.example/graphql", body).isGraphQLQuery(); got != reads {
			t.Errorf("%s: got %v", body, got)
		}
	}

	bare := posting("https://shop.example/graphql", "{ me { id } }")
	bare.Headers = map[string]string{"content-type": "application/graphql; charset=utf-8"}
	if !bare.isGraphQLQuery() {
		t.Error("a query that is the whole body does not count")
	}
	if posting("https://shop.example/graphql?query=mutation{a}", `{"query": "{ a }"}`).isGraphQLQuery() {
		t.Error("a mutation in the address counts")
	}
}
