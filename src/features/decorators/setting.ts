import type { SettingOptions } from '../../core/classes/class-info';
import { decoratedMember } from './decorated-member';

export interface SettingDecorator {
  (value: unknown, context: ClassMemberDecoratorContext): void;
  (prototype: object, name: string, descriptor?: PropertyDescriptor): void;
}

/** Gives a setting a description, or marks it as secret, for `objenv show` and `objenv diff`. Overrides inherit it. */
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
