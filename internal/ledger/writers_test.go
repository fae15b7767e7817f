package ledger_test

import (
	"bytes"
	"encoding/json"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// mayWrite names the code that may set an account's passwords: a package with
// those below it, or one function.
var mayWrite = []string{
	"keyturn/vault",
	"keyturn/internal/ledger",
	// These fill throw-away vaults.
	"keyturn/internal/demo",
	"keyturn/internal/testkit",
	// These two work on copies, which are never saved.
	"keyturn/internal/manager/clone",
	"keyturn/internal/manager/isMereCopy",
}

func TestOnlyTheLedgerWritesAPassword(t *testing.T) {
	m := loadModule(t)
	inLedger := 0
	for _, pkg := range m.packages {
		var files []*ast.File
		// The files of other systems are checked too, which is why type errors are let pass.
		for _, name := range slices.Concat(pkg.GoFiles, pkg.IgnoredGoFiles) {
			if !strings.HasSuffix(name, "_test.go") {
				files = append(files, m.parse(t, filepath.Join(pkg.Dir, name), nil))
			}
		}
		for _, w := range m.writes(pkg.ImportPath, files) {
			if pkg.ImportPath == "keyturn/internal/ledger" {
				inLedger++
			}
			allowed := slices.ContainsFunc(mayWrite, func(place string) bool {
				return strings.HasPrefix(pkg.ImportPath+"/"+w.function+"/", place+"/")
			})
			if !allowed {
				t.Errorf("%s writes a password; go through the ledger, or its package intake", w.at)
			}
		}
	}
	if inLedger == 0 {
		t.Error("not even the ledger's own writes were found")
	}

	for _, statement := range []string{
		`it.Password = "x"`,
		`it.Title, it.Account.Password = "t", "x"`,
		`it.Pending = nil`,
		`it.Pending.Password = "x"`,
		`it.History = nil`,
		`it.History[0] = vault.Past{}`,
		`it.History[0].Password = "x"`,
		`_ = &it.Password`,
		`*it.Account = vault.Account{}`,
		`_ = vault.Account{Password: "x"}`,
		`it.SetPassword("x", time.Time{})`,
		`_ = it.Commit`,
	} {
		source := `package stray; import ("time"; "keyturn/internal/catalog"; "keyturn/vault"); func f(it catalog.Item) {` + statement + `}`
		if found := m.writes("stray", []*ast.File{m.parse(t, "stray.go", source)}); len(found) == 0 {
			t.Errorf("%s would go unnoticed", statement)
		}
	}
}

// module is keyturn's packages, and the compiled form of all that they import.
type module struct {
	packages []listedPackage
	fset     *token.FileSet
	importer types.Importer
}

type listedPackage struct {
	ImportPath, Dir, Export string
	GoFiles, IgnoredGoFiles []string
}

func loadModule(t *testing.T) *module {
	list := exec.Command("go", "list", "-export", "-deps", "-json=ImportPath,Dir,Export,GoFiles,IgnoredGoFiles", "keyturn/...")
	list.Stderr = t.Output()
	out, err := list.Output()
	check(t, err)
	m := &module{fset: token.NewFileSet()}
	exports := map[string]string{}
	for decoder := json.NewDecoder(bytes.NewReader(out)); decoder.More(); {
		var pkg listedPackage
		check(t, decoder.Decode(&pkg))
		exports[pkg.ImportPath] = pkg.Export
		if strings.HasPrefix(pkg.ImportPath+"/", "keyturn/") {
			m.packages = append(m.packages, pkg)
		}
	}
	m.importer = importer.ForCompiler(m.fset, "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	return m
}

// parse reads source, or else the file of that name.
func (m *module) parse(t *testing.T, name string, source any) *ast.File {
	file, err := parser.ParseFile(m.fset, name, source, parser.SkipObjectResolution)
	check(t, err)
	return file
}

// write is a place in the code that sets a password.
type write struct {
	at       token.Position
	function string
}

func (m *module) writes(path string, files []*ast.File) (found []write) {
	info := &types.Info{Types: map[ast.Expr]types.TypeAndValue{}, Uses: map[*ast.Ident]types.Object{}, Defs: map[*ast.Ident]types.Object{}}
	config := types.Config{Importer: m.importer, Error: func(error) {}}
	_, _ = config.Check(path, m.fset, files, info)
	for _, file := range files {
		for _, decl := range file.Decls {
			function := ""
			if f, ok := decl.(*ast.FuncDecl); ok {
				function = f.Name.Name
			}
			for node := range ast.Preorder(decl) {
				if isWrite(info, node) {
					found = append(found, write{m.fset.Position(node.Pos()), function})
				}
			}
		}
	}
	return found
}

func isWrite(info *types.Info, node ast.Node) bool {
	switch node := node.(type) {
	case *ast.SelectorExpr:
		return isVaults(info.Uses[node.Sel], "Stage", "Commit", "Discard", "SetPassword")
	case *ast.AssignStmt:
		return slices.ContainsFunc(node.Lhs, func(target ast.Expr) bool { return holdsPassword(info, target) })
	case *ast.UnaryExpr:
		field, isField := node.X.(*ast.SelectorExpr)
		return node.Op == token.AND && isField && holdsPassword(info, field)
	case *ast.CompositeLit:
		return isAccount(info.TypeOf(node)) && slices.ContainsFunc(node.Elts, func(element ast.Expr) bool {
			pair, keyed := element.(*ast.KeyValueExpr)
			return !keyed || holdsPassword(info, pair.Key)
		})
	}
	return false
}

// holdsPassword reports a whole account, or a field or element of one in which a password is kept.
func holdsPassword(info *types.Info, target ast.Expr) bool {
	switch target := ast.Unparen(target).(type) {
	case *ast.Ident:
		return isVaults(info.Uses[target], "Password", "Pending", "History")
	case *ast.SelectorExpr:
		return holdsPassword(info, target.Sel)
	case *ast.IndexExpr:
		return holdsPassword(info, target.X)
	case *ast.StarExpr:
		return isAccount(info.TypeOf(target)) || holdsPassword(info, target.X)
	}
	return false
}

// isVaults reports a field or method of package vault with one of those names.
func isVaults(object types.Object, names ...string) bool {
	if object == nil || object.Pkg() == nil {
		return false
	}
	return object.Pkg().Path() == "keyturn/vault" && slices.Contains(names, object.Name())
}

func isAccount(t types.Type) bool {
	return t != nil && strings.TrimPrefix(t.String(), "*") == "keyturn/vault.Account"
}
