import { objenv } from './environments';

export function welcome(address: string): Promise<void> {
  return objenv.mailer().send(address, 'Welcome to the shop.');
}
