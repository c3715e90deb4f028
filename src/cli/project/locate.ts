export * from '../../project/locate';
