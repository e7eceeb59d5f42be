import { z } from 'zod';
import { object, text } from '../../api/fields.ts';
import { API_VERSION, type Kind, SPEC_SCHEMAS } from '../../api/resources.ts';

const LABEL = '[a-z0-9]([-a-z0-9]*[a-z0-9])?';
const SUBDOMAIN = `${LABEL}(\\.${LABEL})*`;
const LABEL_VALUE = '[A-Za-z0-9]([-\\w.]{0,61}[A-Za-z0-9])?';

const key = text(317).regex(
  new RegExp(`^(${SUBDOMAIN}/)?${LABEL_VALUE}$`),
  'must be a key such as team or example.com/team',
);

/** Set by the API server or by controllers, and so present in what `kubectl get` prints. */
const MANAGED = [
  'creationTimestamp',
  'deletionGracePeriodSeconds',
  'deletionTimestamp',
  'finalizers',
  'generateName',
  'generation',
  'managedFields',
  'ownerReferences',
  'resourceVersion',
  'selfLink',
  'uid',
];

const metadata = object({
  name: text(253).regex(new RegExp(`^${SUBDOMAIN}$`), 'must be lower-case letters and digits, with "-" or "." between'),
  namespace: text(63)
    .regex(new RegExp(`^${LABEL}$`), 'must be lower-case letters and digits, with "-" between')
    .optional(),
  labels: z
    .record(key, z.string().regex(new RegExp(`^(${LABEL_VALUE})?$`), 'must be the value of a Kubernetes label'))
    .optional(),
  annotations: z.record(key, z.string()).optional(),
  ...Object.fromEntries(MANAGED.map((name) => [name, z.unknown().optional()])),
});

export const KINDS = Object.keys(SPEC_SCHEMAS) as Kind[];

/** A resource of ours, all but its spec. */
export const envelope = object({
  apiVersion: z.literal(API_VERSION),
  kind: z.enum(KINDS),
  metadata,
  spec: z.unknown().optional(),
  status: z.unknown().optional(),
});

const base64 = z.string().regex(/^[A-Za-z0-9+/\r\n]*(=\s*){0,2}$/, 'must be base64');

/** As much of a Secret and a ConfigMap as `run` reads. */
export const DATA_SCHEMAS = {
  Secret: z.object({
    data: z.record(z.string(), base64).optional(),
    stringData: z.record(z.string(), z.string()).optional(),
  }),
  ConfigMap: z.object({
    data: z.record(z.string(), z.string()).optional(),
    binaryData: z.record(z.string(), base64).optional(),
  }),
};
export type DataKind = keyof typeof DATA_SCHEMAS;
