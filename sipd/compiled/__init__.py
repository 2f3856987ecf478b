"""What every compiled loop needs: the decorators and a random stream."""
