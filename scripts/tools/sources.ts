import { condaProgram } from './conda.js';
import { mavenClassPath } from './java.ts';

export const kafkaClassPath = () =>
  mavenClassPath('kafka', ['org.apache.kafka:kafka_2.13:4.1.2', 'org.apache.kafka:kafka-tools:4.1.2']);

/** SeaweedFS, which serves the S3 API. */
export const weed = () => condaProgram('weed', 'seaweedfs=4.18', { args: ['version'], atLeast: '4.0' });
