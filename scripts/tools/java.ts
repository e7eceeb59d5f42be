import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, realpathSync, writeFileSync } from 'node:fs';
import { basename, delimiter, dirname, join } from 'node:path';
import { cached, onPath, run, withLock } from './cache.js';
import { condaPrefix, condaProgram } from './conda.js';

const COPY_DEPENDENCIES = 'org.apache.maven.plugins:maven-dependency-plugin:3.8.1:copy-dependencies';

let home: Promise<string> | undefined;

/** JDK 17, as Spark 3.5 uses. From 19 on, doubles are printed with other digits. */
export function javaHome(): Promise<string> {
  return (home ??= (async () => {
    const javac = onPath('javac', { args: ['-version'], atLeast: '17', banner: /javac 17\b/ });
    if (javac) return dirname(dirname(realpathSync(javac)));
    return join(await condaPrefix(['openjdk=17.0.18'], 'JDK 17'), 'lib/jvm');
  })());
}

export async function java(): Promise<string> {
  return join(await javaHome(), 'bin/java');
}

/** The class path of Maven artifacts (`group:artifact:version`) and their runtime dependencies. */
export async function mavenClassPath(name: string, artifacts: string[]): Promise<string> {
  const folder = await cached(`${name}-${digest(artifacts)}`, async (target) => {
    const dependencies = artifacts.map((coordinates) => {
      const [group, artifact, version] = coordinates.split(':');
      return `<dependency><groupId>${group}</groupId><artifactId>${artifact}</artifactId><version>${version}</version></dependency>`;
    });
    writeFileSync(
      join(target, 'pom.xml'),
      '<project><modelVersion>4.0.0</modelVersion><groupId>local</groupId><artifactId>jars</artifactId>' +
        `<version>1</version><dependencies>${dependencies.join('')}</dependencies></project>`,
    );
    const env = { JAVA_HOME: await javaHome() };
    const maven = onPath('mvn') ?? (await condaProgram('mvn', 'maven=3.9.16', { args: ['-v'], atLeast: '3.6.3' }));
    const goal = [COPY_DEPENDENCIES, '-DincludeScope=runtime', `-DoutputDirectory=${target}`];
    await withLock('maven', () => run(maven, ['--batch-mode', '--quiet', ...goal], { cwd: target, env }));
  });
  // In a fixed order, since some of these jars hold the same classes.
  const jars = readdirSync(folder).filter((file) => file.endsWith('.jar'));
  return jars
    .sort()
    .map((jar) => join(folder, jar))
    .join(delimiter);
}

/** Compiles Java sources once for each content, and returns the folder of their classes. */
export function compileJava(sources: string[], classPath: string): Promise<string> {
  const key = digest([classPath, ...sources.map((source) => readFileSync(source, 'utf8'))]);
  return cached(`classes-${basename(sources[0], '.java')}-${key}`, async (classes) => {
    const args = ['-proc:none', '-encoding', 'UTF-8', '--release', '17', '-cp', classPath, '-d', classes, ...sources];
    await run(join(await javaHome(), 'bin/javac'), args);
  });
}

function digest(parts: string[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 8);
}
