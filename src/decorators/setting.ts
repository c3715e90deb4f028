import type { SettingOptions } from '../classes/class-info';
import { decoratedMember } from './decorated-member';

export interface SettingDecorator {
  (value: unknown, context: ClassMemberDecoratorContext): void;
  (prototype: object, name: string, descriptor?: PropertyDescriptor): void;
}

/** Tells `objenv show` and `objenv diff` about a setting. Overrides inherit it. */
export function setting(options: SettingOptions = {}): SettingDecorator {
  return (target: unknown, key: unknown, descriptor?: PropertyDescriptor) => {
    const { name, info } = decoratedMember(
      'setting',
      ['method', 'getter', 'field', 'accessor'],
      target,
      key,
      descriptor,
    );
    (info().settings ??= new Map()).set(name, options);
  };
}
