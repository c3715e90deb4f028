import { statusProblem, THROTTLED, type ClientError } from '../failures';

export interface AwsCallOptions {
  abortSignal: AbortSignal;
}

const NOT_LOGGED_IN = [
  'CredentialsProviderError',
  'ExpiredToken',
  'ExpiredTokenException',
  'IncompleteSignature',
  'InvalidClientTokenId',
  'InvalidSignatureException',
  'TokenProviderError',
  'UnrecognizedClientException',
];
const UNDECRYPTABLE = ['DecryptionFailure', 'InvalidKeyId'];
const THROTTLING = ['ThrottlingException', 'TooManyRequestsException', 'Throttling'];

/** `actions` are the IAM actions that the call needs. */
export function explainAws({ name, $metadata }: ClientError, actions: string): string {
  const kind = String(name);
  if (kind === 'AccessDeniedException') return `access is denied. Allow ${actions}.`;
  if (NOT_LOGGED_IN.includes(kind))
    return `the credentials are missing, wrong or expired (${kind}). Log in to AWS, or give the process a role.`;
  if (UNDECRYPTABLE.includes(kind))
    return 'it cannot be decrypted. Allow kms:Decrypt on its key, and check that the key is enabled.';
  if (THROTTLING.includes(kind)) return THROTTLED;
  if (!$metadata) return "the SDK failed before it got a reply. Check the client's region and credentials.";
  return statusProblem($metadata.httpStatusCode);
}

export function isPassingAwsError(name: string | undefined): boolean {
  return name === 'InternalServiceError' || THROTTLING.includes(String(name));
}
