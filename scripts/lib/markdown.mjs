import GithubSlugger from 'github-slugger';
import { marked } from 'marked';

/**
 * What the documentation check needs of a page: its TypeScript blocks and links, each with the line
 * that it starts on, and the anchors that GitHub gives its headings.
 */
export function parsePage(markdown) {
  const text = markdown.replaceAll('\r\n', '\n');
  const page = { examples: [], links: [], anchors: new Set() };
  const slugger = new GithubSlugger();

  // Tokens carry no position, but come in order, so each is looked for after the one before.
  let offset = 0;
  const lineOf = (token) => {
    const found = text.indexOf(token.raw.split('\n')[0], offset);
    if (found >= 0) offset = found + 1;
    return text.slice(0, offset).split('\n').length;
  };

  marked.walkTokens(marked.lexer(text), (token) => {
    if (token.type === 'code') {
      const line = lineOf(token) + 1;
      if (/^(ts|typescript)\b/.test(token.lang)) page.examples.push({ code: token.text, line });
    } else if (token.type === 'link' || token.type === 'image') {
      page.links.push({ href: token.href, line: lineOf(token) });
    } else if (token.type === 'heading') {
      page.anchors.add(slugger.slug(plainText(token)));
    } else if (token.type === 'html') {
      const line = lineOf(token);
      for (const [, name, value] of token.raw.matchAll(/\b(href|src|srcset|id|name)="([^"]*)"/g)) {
        if (name === 'id' || name === 'name') page.anchors.add(value);
        else page.links.push({ href: value, line });
      }
    }
  });
  return page;
}

function plainText(token) {
  if (token.type === 'html') return '';
  return token.tokens?.map(plainText).join('') ?? token.text;
}
