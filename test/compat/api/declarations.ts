import path from 'node:path';
import ts from 'typescript';
import { ROOT } from '../../support/runNode';
import { print, typeFacts } from './typeFacts';

const FORMAT =
  ts.NodeBuilderFlags.NoTruncation |
  ts.NodeBuilderFlags.UseSingleQuotesForStringLiteralType |
  ts.NodeBuilderFlags.UseAliasDefinedOutsideCurrentScope;

type Shape = ts.ClassDeclaration | ts.InterfaceDeclaration | ts.TypeAliasDeclaration;

/** The exports of some built modules, spelt out as facts: a line for each signature, member and alternative. */
export class Declarations {
  readonly #program: ts.Program;
  readonly #checker: ts.TypeChecker;
  readonly #exported = new Set<ts.Symbol>();
  readonly #mentioned = new Set<ts.Symbol>();

  constructor(files: readonly string[]) {
    this.#program = ts.createProgram(files, { strict: true, module: ts.ModuleKind.Node20, types: ['node'] });
    this.#checker = this.#program.getTypeChecker();
  }

  /** @param only the names to describe, if not all. */
  factsOf(file: string, only?: readonly string[]): string[] {
    const module = this.#checker.getSymbolAtLocation(this.#program.getSourceFile(file)!)!;
    const symbols = this.#checker.getExportsOfModule(module).filter(({ name }) => only?.includes(name) ?? true);
    const facts = symbols.flatMap((symbol) => {
      const target = this.#resolve(symbol);
      this.#exported.add(target);
      return target.declarations!.flatMap((node) => this.#describe(symbol.name, target, node));
    });
    return [...new Set(facts)];
  }

  /** Our own types that the facts so far name, but do not describe. */
  unexported(): string[] {
    return [...this.#mentioned]
      .filter((symbol) => !this.#exported.has(symbol))
      .map(({ name, declarations }) => `${name} in ${path.relative(ROOT, declarations![0]!.getSourceFile().fileName)}`);
  }

  #describe(name: string, symbol: ts.Symbol, node: ts.Declaration): string[] {
    if (ts.isFunctionDeclaration(node)) return this.#calls(name, node);
    if (ts.isVariableDeclaration(node)) return this.#value(name, symbol);
    const type = this.#checker.getDeclaredTypeOfSymbol(symbol);
    if (ts.isClassDeclaration(node) || ts.isInterfaceDeclaration(node)) return this.#shape(name, type, node);
    if (!ts.isTypeAliasDeclaration(node)) throw new Error(`The record cannot describe ${name} yet`);

    const isObject =
      type.flags & (ts.TypeFlags.Object | ts.TypeFlags.Intersection) && !this.#checker.isArrayLikeType(type);
    if (isObject && type.getProperties().length > 0) return this.#shape(name, type, node);
    const heading = this.#heading(name, node);
    if (!ts.isUnionTypeNode(node.type)) return [`${heading} = ${this.#text(node.type)}`];
    return node.type.types.map((alternative) => `${heading} | ${this.#text(alternative)}`);
  }

  /** Members are listed wherever they are inherited from, so that moving one to a base of ours changes nothing. */
  #shape(name: string, type: ts.Type, node: Shape): string[] {
    const facts = [`${this.#heading(name, node)} ${ts.isClassDeclaration(node) ? 'class' : 'type'}`];
    if (!ts.isTypeAliasDeclaration(node)) {
      for (const base of node.heritageClauses?.flatMap(({ types }) => types) ?? []) {
        if (isForeign(this.#checker.getTypeAtLocation(base).getSymbol()) && !base.typeArguments) {
          facts.push(`${name} extends ${print(base)}`);
        }
      }
      for (const member of node.members) {
        const isStatic = ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Static;
        if (ts.isConstructorDeclaration(member)) facts.push(...this.#calls(`${name} new`, member));
        else if (isStatic || !member.name) facts.push(`${name} ${this.#text(member)}`);
      }
    }
    const members = type.getProperties().filter((member) => !isForeign(member) && !member.name.startsWith('#'));
    return [...facts, ...members.flatMap((member) => this.#value(`${name}.${member.name}`, member))];
  }

  #value(name: string, symbol: ts.Symbol): string[] {
    symbol.declarations?.forEach((node) => this.#mention(node));
    const type = this.#checker.getTypeOfSymbol(symbol);
    // The compiler would spell out an alias of a mapped type, such as `Scenario`, at each use.
    const written = (symbol.valueDeclaration as ts.PropertySignature | undefined)?.type;
    const keepsName = written && ts.isTypeReferenceNode(written) && !written.typeArguments && type.aliasSymbol;
    const node = keepsName ? written : this.#checker.typeToTypeNode(type, undefined, FORMAT)!;
    return typeFacts(name, (symbol.flags & ts.SymbolFlags.Optional) !== 0, node);
  }

  /** A line for each number of arguments, so that a new optional parameter is an addition. */
  #calls(name: string, node: ts.FunctionDeclaration | ts.ConstructorDeclaration): string[] {
    const types = node.parameters.map((each) => `${each.dotDotDotToken ? '...' : ''}${this.#text(each.type!)}`);
    const least = node.parameters.filter((each) => !each.questionToken).length;
    const result = node.type ? `: ${this.#text(node.type)}` : '';
    return Array.from(
      { length: types.length - least + 1 },
      (_, extra) => `${this.#heading(name, node)}(${types.slice(0, least + extra).join(', ')})${result}`,
    );
  }

  #heading(name: string, { typeParameters }: Shape | ts.SignatureDeclaration): string {
    return typeParameters ? `${name}<${typeParameters.map((each) => this.#text(each)).join(', ')}>` : name;
  }

  #text(node: ts.Node): string {
    this.#mention(node);
    return print(node);
  }

  #mention(node: ts.Node): void {
    const name =
      (ts.isTypeReferenceNode(node) && node.typeName) ||
      (ts.isTypeQueryNode(node) && node.exprName) ||
      (ts.isImportTypeNode(node) && node.qualifier);
    const symbol = name ? this.#resolve(this.#checker.getSymbolAtLocation(name)!) : undefined;
    if (symbol && !isForeign(symbol) && !(symbol.flags & ts.SymbolFlags.TypeParameter)) this.#mentioned.add(symbol);
    node.forEachChild((child) => this.#mention(child));
  }

  #resolve(symbol: ts.Symbol): ts.Symbol {
    return symbol.flags & ts.SymbolFlags.Alias ? this.#checker.getAliasedSymbol(symbol) : symbol;
  }
}

function isForeign(symbol: ts.Symbol | undefined): boolean {
  return symbol?.declarations?.every((node) => node.getSourceFile().fileName.includes('/node_modules/')) ?? false;
}
