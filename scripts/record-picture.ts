// usage: node scripts/record-picture.ts
// Runs preview and run against a real Redis on a pseudo-terminal, and draws what they print as docs/run.svg.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { screenOf, startOnTerminal } from '../test/integration/cli/terminal.ts';
import { startRedis } from '../test/servers/redis.ts';
import { projectRoot, tempFolder } from '../test/support/folders.ts';

const ROWS = 1_000_000;
const CELL = { width: 8.4, height: 20, margin: 18 };
const COLOURS: Record<string, string> = {
  1: '#ffffff',
  2: '#8b949e',
  31: '#ff7b72',
  32: '#56d364',
  33: '#e3b341',
  36: '#79c0ff',
};

function svgOf(lines: string[]): string {
  const escape = (text: string) => text.replaceAll('&', '&amp;').replaceAll('<', '&lt;');
  // eslint-disable-next-line no-control-regex
  const styled = /\x1b\[(\d+)m(.*?)\x1b\[0m/g;
  const texts = lines.map((line, index) => {
    const spans = escape(line).replace(styled, (_, code, text) => `<tspan fill="${COLOURS[code]}">${text}</tspan>`);
    return `<text x="${CELL.margin}" y="${CELL.margin + 14 + index * CELL.height}" xml:space="preserve">${spans}</text>`;
  });
  const width =
    Math.ceil(Math.max(...lines.map((line) => line.replace(styled, '$2').length)) * CELL.width) + 2 * CELL.margin;
  const height = lines.length * CELL.height + 2 * CELL.margin;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}" role="img">
<title>sinkwright preview and run in a terminal</title>
<rect width="100%" height="100%" rx="8" fill="#0d1117"/>
<g fill="#c9d1d9" font-size="14" font-family="ui-monospace, Menlo, Consolas, 'DejaVu Sans Mono', monospace">
${texts.join('\n')}
</g>
</svg>
`;
}

const redis = await startRedis();
const towns = ['Tromsø', 'Nairobi', 'São Paulo'];
const rows = Array.from(
  { length: ROWS },
  (_, index) => `${String(index + 1).padStart(7, '0')};${towns[index % 3]};${index % 90}.50\n`,
);
const spec = {
  host: redis.host,
  port: redis.port,
  dbTable: 'users',
  options: { 'key.column': 'user_id' },
  mode: 'append',
  source: { files: { path: 'users.csv' } },
};
const cwd = tempFolder({
  'users.csv': `user_id;town;score\n${rows.join('')}`,
  'users.yaml': JSON.stringify({
    apiVersion: 'sinkwright.dev/v1',
    kind: 'RedisWriter',
    metadata: { name: 'users' },
    spec,
  }),
});

const lines: string[] = [];
for (const command of ['preview -f users.yaml --rows 3', 'run -f users.yaml']) {
  const terminal = await startOnTerminal(command.split(' '), { cwd });
  if ((await terminal.exited) !== 0) throw new Error(terminal.output());
  lines.push(`\x1b[36m$\x1b[0m \x1b[1msinkwright ${command}\x1b[0m`, ...screenOf(terminal.output()), '');
}
await redis.stop();
writeFileSync(join(projectRoot, 'docs/run.svg'), svgOf(lines.slice(0, -1)));
