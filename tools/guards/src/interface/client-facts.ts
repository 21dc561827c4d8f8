import ts from 'typescript';
import { packageFile } from '@kulkutie/settings';

const HIDDEN = ts.ModifierFlags.Private | ts.ModifierFlags.Protected;

function programOf(entry: string, overrides: ts.CompilerOptions): ts.Program {
  const { config } = ts.readConfigFile(packageFile('tsconfig.base.json'), ts.sys.readFile);
  const { options } = ts.convertCompilerOptionsFromJson(config.compilerOptions, packageFile());
  return ts.createProgram([entry], { ...options, pathsBasePath: packageFile(), ...overrides });
}

/** Follows types as far as they are our own, and tells of each member, parameter and alternative by itself. */
class TypeWalk {
  readonly facts: string[] = [];
  private readonly seen = new Set<ts.Type>();

  constructor(private readonly checker: ts.TypeChecker) {}

  /** A type with a name is described once, under that name. */
  use(path: string, type: ts.Type): void {
    const name = this.nameOf(type);
    if (name === undefined) return this.describe(path, type);
    this.facts.push(`${path} is ${name}`);
    if (this.seen.has(type)) return;
    this.seen.add(type);
    this.describe(`client type ${name}`, type);
  }

  private nameOf(type: ts.Type): string | undefined {
    const symbol = type.aliasSymbol ?? type.getSymbol();
    if (!symbol || !this.isOurs(symbol)) return undefined;
    const named =
      type.aliasSymbol !== undefined || symbol.flags & (ts.SymbolFlags.Class | ts.SymbolFlags.Interface);
    return named ? this.checker.typeToString(type, undefined, ts.TypeFormatFlags.NoTruncation) : undefined;
  }

  private isOurs(symbol: ts.Symbol): boolean {
    const file = symbol.declarations?.[0]?.getSourceFile();
    return file !== undefined && !file.fileName.includes('/node_modules/');
  }

  private describe(path: string, type: ts.Type): void {
    const symbol = type.getSymbol();
    if (type.isUnion()) type.types.forEach((member) => this.use(path, member));
    else if (type.isIntersection() || (symbol && this.isOurs(symbol))) this.describeMembers(path, type);
    else if (this.checker.isArrayLikeType(type) && type.flags & ts.TypeFlags.Object) {
      this.describeArguments(path, '', type);
    } else if (symbol && type.flags & ts.TypeFlags.Object) {
      this.facts.push(`${path} is ${symbol.name}`);
      this.describeArguments(path, symbol.name, type);
    } else this.facts.push(`${path} is ${this.checker.typeToString(type)}`);
  }

  private describeArguments(path: string, generic: string, type: ts.Type): void {
    const [first] = this.checker.getTypeArguments(type as ts.TypeReference);
    if (first && (generic === '' || /Promise|Iter|Generator/.test(generic))) this.use(`${path}[]`, first);
  }

  private describeMembers(path: string, type: ts.Type): void {
    for (const signature of type.getCallSignatures()) this.describeSignature(path, signature);
    for (const signature of type.getConstructSignatures()) this.describeSignature(`${path}.new`, signature);
    for (const member of type.getProperties()) {
      const declaration = member.valueDeclaration;
      if (!this.isOurs(member) || (declaration && ts.getCombinedModifierFlags(declaration) & HIDDEN))
        continue;
      if (!(member.flags & ts.SymbolFlags.Optional)) this.facts.push(`${path} always has ${member.name}`);
      this.use(`${path}.${member.name}`, this.checker.getTypeOfSymbol(member));
    }
  }

  private describeSignature(path: string, signature: ts.Signature): void {
    const { parameters } = signature.getDeclaration() ?? { parameters: [] };
    const needed = parameters.filter((parameter) => !this.checker.isOptionalParameter(parameter));
    this.facts.push(`${path}() needs ${needed.length} arguments`);
    signature.parameters.forEach((parameter, index) =>
      this.use(`${path}(${index + 1})`, this.checker.getTypeOfSymbol(parameter)),
    );
    this.use(`${path}()`, signature.getReturnType());
  }
}

/** What a module exports, with the shape of each export. */
export function clientFacts(entry: string, overrides: ts.CompilerOptions = {}): string[] {
  const program = programOf(entry, overrides);
  const checker = program.getTypeChecker();
  const module = checker.getSymbolAtLocation(program.getSourceFile(entry) as ts.SourceFile) as ts.Symbol;
  const walk = new TypeWalk(checker);
  for (const exported of checker.getExportsOfModule(module)) {
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    const isValue = symbol.flags & ts.SymbolFlags.Value;
    const type = isValue ? checker.getTypeOfSymbol(symbol) : checker.getDeclaredTypeOfSymbol(symbol);
    walk.use(`client export ${exported.name}`, type);
  }
  return walk.facts;
}
